import {
  createChain,
  createStore,
  defineReducer,
  eventEmitterMiddleware,
  invertPatches,
  table,
} from 'chainfold'
import fc from 'fast-check'
import mitt from 'mitt'
import { expect, test } from 'vitest'
import { plain, replay } from '../helpers/staging.js'

// These run on a draft with tables in the store, and on plain data with Maps in the oracle.
const start = (rows) => ({
  total: 0,
  list: [],
  flags: {},
  set: new Set(),
  sums: rows(),
  users: rows(),
  nested: { groups: rows() },
})
const edits = {
  sum: ({ sums }, key, n) => sums.set(key, (sums.get(key) ?? 0n) + BigInt(n)),
  dropSum: ({ sums }, key) => sums.delete(key),
  total: (state, key, n) =>
    Object.assign(state, {
      total: (state.total * 3 + n + Number(state.sums.get(key) ?? 0n)) % 997,
    }),
  push: ({ list }, key, n) => list.push({ key, n }),
  shift: ({ list }) => list.shift(),
  bump: ({ list }) => list.length > 0 && list.at(-1).n++,
  flag: ({ flags }, key, n) =>
    key in flags ? delete flags[key] : Object.assign(flags, { [key]: n }),
  toggle: ({ set }, key) => set.delete(key) || set.add(key),
  visit({ users }, key, n) {
    const user = users.get(key) ?? { visits: [] }
    users.set(key, user)
    user.visits.push(n)
  },
  dropUser: ({ users }, key) => users.delete(key),
  join({ nested }, key, n, rows) {
    if (!nested.groups.has(key)) nested.groups.set(key, rows())
    nested.groups.get(key).set(n, { size: nested.groups.get(key).size })
  },
  reset: (state, _key, _n, rows) => Object.assign(state, { sums: rows() }),
}

const app = defineReducer({
  initialState: start(table),
  on: {
    Edit(state, { payload }, { because }) {
      for (const [name, key, n] of payload) {
        if (n % 2) because(name, () => edits[name](state, key, n, table))
        else edits[name](state, key, n, table)
      }
    },
  },
})

function plainFold(chain, head, fromBlock = 0) {
  const blocks = []
  for (
    let block = chain.getBlock(head?.hash ?? '');
    block?.number >= fromBlock;
    block = chain.getBlock(block.parentHash)
  ) {
    blocks.unshift(block)
  }
  const rows = () => new Map()
  const state = start(rows)
  for (const { payload } of blocks.flatMap((block) => block.actions)) {
    for (const [name, key, n] of payload) edits[name](state, key, n, rows)
  }
  return { app: state }
}

const edit = fc.tuple(
  fc.constantFrom(...Object.keys(edits)),
  fc.constantFrom('a', 'b', 'c'),
  fc.nat(3),
)
const action = fc.array(edit, { maxLength: 4 }).map((payload) => ({ type: 'Edit', payload }))
const actions = fc.array(action, { maxLength: 3 })
const move = fc.oneof(
  actions.map((list) => (chain) => [chain.mine(list)]),
  fc.constant((chain) => [chain.mine()]),
  fc.tuple(actions, fc.nat()).map(([list, pick]) => (chain, known) => [
    chain.mine(list, { parent: known[pick % known.length].hash }),
  ]),
  fc.tuple(fc.nat(4), fc.array(actions, { maxLength: 7 })).map(
    ([depth, blocks]) =>
      (chain) =>
        chain.reorg({ depth: Math.min(depth, chain.getLastBlock().number), blocks }).applied,
  ),
  fc.nat().map((pick) => (chain, known) => chain.setHead(known[pick % known.length].hash).applied),
)
const moves = fc.array(move, { minLength: 8, maxLength: 30 })

function createPlayer() {
  const chain = createChain({ difficulty: 0 })
  const known = chain.getBlocks()
  return { chain, play: (next) => known.push(...next(chain, known)) }
}

test('on a chain, the state and its patches always equal a plain fold of the winning branch', () => {
  const property = fc.property(moves, fc.nat(3), (history, fromBlock) => {
    const { chain, play } = createPlayer()
    const events = mitt()
    let mirror = plainFold(chain)
    events.on('blockApplied', ({ patches }) => {
      mirror = replay(mirror, patches)
    })
    events.on('blockReverted', ({ patches }) => {
      mirror = replay(mirror, invertPatches(patches))
    })
    const middleware = [eventEmitterMiddleware(events)]
    const store = createStore({ source: chain, reducers: { app }, middleware, fromBlock })

    const handedOut = history.map((next) => {
      play(next)
      const expected = plainFold(chain, chain.getLastBlock(), fromBlock)
      expect(plain(store.getState())).toStrictEqual(expected)
      expect(mirror).toStrictEqual(expected)
      return [store.getState(), expected]
    })
    for (const [state, expected] of handedOut) expect(plain(state)).toStrictEqual(expected)
  })
  fc.assert(property, { seed: 5, numRuns: 200 })
})

test('on a faulty async source that forks between requests, every commit is a plain fold', async () => {
  const faults = fc.infiniteStream(
    fc.constantFrom('none', 'none', 'none', 'move', 'move', 'null', 'throw', 'lag'),
  )
  const options = fc.record({
    finality: fc.constantFrom(3, 6, Number.POSITIVE_INFINITY),
    fromBlock: fc.nat(3),
    onRewind: fc.constantFrom('follow', 'wait'),
  })
  const outcomes = new Set()

  const property = fc.asyncProperty(
    moves,
    faults,
    options,
    fc.nat(8),
    async (history, stream, settings, headStart) => {
      const { chain, play } = createPlayer()
      const remaining = [...history]
      remaining.splice(0, headStart).forEach(play)
      let isFaulty = true
      const serve =
        (answer, lagging = () => null) =>
        async (...args) => {
          const fault = isFaulty ? stream.next().value : 'none'
          if (fault === 'throw') throw new Error('timeout')
          const reply = fault === 'null' ? null : (fault === 'lag' ? lagging : answer)(...args)
          if (fault === 'move' && remaining.length > 0) play(remaining.shift())
          return structuredClone(reply)
        }
      const source = {
        getLastBlock: serve(chain.getLastBlock, () => chain.getBlocks().at(-3)),
        getBlock: serve(chain.getBlock),
        getRange: serve((from, to) => {
          outcomes.add('range')
          return chain
            .getBlocks()
            .slice(from, to + 1)
            .filter((block) => block.actions.length > 0)
        }),
      }
      const store = createStore({
        source,
        reducers: { app },
        retry: { attempts: 3, delayMs: 0 },
        ...settings,
      })
      const commits = []
      store.subscribe(() => commits.push([store.getState(), store.getHead()]))
      const sync = () =>
        store.sync().then(
          () => store.getStatus().phase,
          (error) => error.name,
        )

      for (let round = 0; round < 40 && remaining.length > 0; round++) outcomes.add(await sync())
      isFaulty = false
      // A head higher than any before, so that no store is left waiting.
      while (chain.getLastBlock().number <= Math.max(3, store.getHead()?.number ?? 0))
        chain.mine([])
      const outcome = await sync()

      if (outcome === 'synced') expect(store.getHead().hash).toBe(chain.getLastBlock().hash)
      else expect([outcome, settings.finality < 10]).toEqual(['ReorgTooDeepError', true])
      for (const [state, head] of commits) {
        expect(plain(state)).toStrictEqual(plainFold(chain, head, settings.fromBlock))
      }
    },
  )
  await fc.assert(property, { seed: 6, numRuns: 300 })
  expect(outcomes).toEqual(
    new Set(['synced', 'waiting', 'range', 'SourceError', 'ReorgTooDeepError']),
  )
})
