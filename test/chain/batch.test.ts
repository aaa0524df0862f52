import {
  actionsOf,
  batch,
  createChain,
  createRecording,
  createReplay,
  createStore,
  createTracker,
  defineReducer,
  drawTree,
  effectsMiddleware,
  loadChain,
  memoryStorage,
  memoryTransport,
  observeActions,
  openStore,
  parseScenario,
  saveChain,
  scenarioToTypeScript,
  submit,
  table,
} from 'chainfold'
import { checkReducers, checkReorgSafety } from 'chainfold/testing'
import { describe, expect, test } from 'vitest'
import { ALICE, BOB, provide, TOKEN, transfer } from '../helpers/ethereum.js'
import { eventually, joinPeer, pay, strictToken } from '../helpers/peers.js'

const reducers = { token: strictToken }
const balancesOf = (view) => Object.fromEntries(view.getState().token.balances)
/** alice pays bob, who passes some of it on. */
const relay = (options) => batch([pay('alice', 'bob', 5n), pay('bob', 'carol', 2n)], options)
const RELAYED = { alice: 5n, bob: 3n, carol: 2n }

test('is mined, orphaned and replaced as a whole', () => {
  const chain = createChain()
  const store = createStore({ source: chain, reducers })
  const sent = chain.submit(relay({ from: 'alice', nonce: 0 }))
  expect(chain.mine().actions).toEqual([sent])
  expect(balancesOf(store)).toEqual(RELAYED)
  expect(store.why(['token', 'balances', 'carol'])[0].action).toEqual({
    ...pay('bob', 'carol', 2n),
    from: 'alice',
    nonce: 0,
    hash: sent.hash,
  })

  chain.reorg({ depth: 1 })
  expect([balancesOf(store), chain.getPending()]).toEqual([{ alice: 10n }, [sent]])
  chain.submit({ ...pay('alice', 'dave', 1n), from: 'alice', nonce: 0 })
  chain.mine()
  expect(balancesOf(store)).toEqual({ alice: 9n, dave: 1n })
})

test('is refused as a whole if the contract throws on any member', () => {
  const chain = createChain({ contract: strictToken })
  const overdrawn = batch([pay('alice', 'bob', 5n), pay('bob', 'carol', 6n)])
  expect(() => chain.mine([overdrawn])).toThrow(/bob cannot pay 6/)
  expect(() => chain.addBlock(createChain({ seed: 1 }).mine([overdrawn]))).toThrow(/bob cannot pay/)
  const { hash } = chain.submit(overdrawn)
  const whole = chain.submit(pay('alice', 'dave', 10n))
  expect(chain.mine().actions).toEqual([whole])
  expect(chain.getRejected().map(({ transaction }) => transaction.hash)).toEqual([hash])
})

test('takes its sender from its members, and flattens a batch among them', () => {
  const inner = batch([{ type: 'B' }, { type: 'C', address: 'c' }], { nonce: 3 })
  expect(batch([{ type: 'A', from: 'alice' }, inner])).toStrictEqual({
    type: 'chainfold/batch',
    payload: [{ type: 'A' }, { type: 'B' }, { type: 'C', address: 'c' }],
    from: 'alice',
    nonce: 3,
  })
})

test.each([
  [() => batch({ type: 'A' }), /must be an array/],
  [() => batch([null]), /each action of a batch/],
  [() => batch([], { form: 'alice' }), /no option "form"/],
  [() => batch([{ type: 'A', from: 'bob' }], { from: 'alice' }), /one `from`/],
  [() => batch([{ type: 'A' }, { type: '' }]), /member 1: type must be/],
  [() => batch(createChain().mine([{ type: 'A' }]).actions), /member 0: it has a `hash`/],
  [() => ({ ...batch([]), address: 'a' }), /Give one to each member/],
  [() => ({ type: 'chainfold/batch', payload: [batch([])] }), /members of its own/],
  [() => ({ type: 'chainfold/batch', payload: 1 }), /members must be an array/],
  [() => ({ type: 'chainfold/call', payload: { actions: [] } }), /only a provider/],
])('a malformed one is refused (%#)', (make, message) => {
  expect(() => createChain().submit(make())).toThrow(message)
})

test('travels by gossip, pending and mined', async () => {
  const transport = memoryTransport()
  const [a, b] = ['a', 'b'].map((seed) => joinPeer(transport, seed, { reducers }))
  const sent = a.chain.submit(relay())
  await eventually(() => expect(b.chain.getPending()).toEqual([sent]))
  b.chain.mine()
  await eventually(() => expect(balancesOf(a.store)).toEqual(RELAYED))
})

test('is stored with a chain and with a store, patches included', async () => {
  const chain = createChain()
  chain.mine([pay('alice', 'alice', 0n), relay()])
  const [source, storage] = [loadChain(saveChain(chain)), memoryStorage()]
  const first = await openStore({ source, storage, reducers })
  await first.sync()
  const patches = first.why(['token'])
  await first.close()

  const second = await openStore({ source, storage, reducers })
  expect([balancesOf(second), second.why(['token'])]).toEqual([RELAYED, patches])
  source.reorg({ depth: 1 })
  await second.sync()
  expect(balancesOf(second)).toEqual({ alice: 10n })
  await second.close()
})

test('is one entry of a tracker, whose optimistic state has all its members', () => {
  const chain = createChain()
  const indexes = defineReducer({
    initialState: table(),
    on: { Transfer: (rows, { logIndex, payload }) => rows.set(logIndex, payload.to) },
  })
  const store = createStore({ source: chain, reducers: { ...reducers, indexes } })
  const tracker = createTracker(store)
  const { hash } = store.dispatch(submit(relay({ from: 'alice', nonce: 0 })))
  expect([balancesOf(store), balancesOf(tracker.optimistic)]).toEqual([{ alice: 10n }, RELAYED])
  expect([...tracker.optimistic.getState().indexes.values()]).toEqual(['bob', 'carol'])
  chain.mine()
  expect([tracker.get(hash).status, balancesOf(tracker.optimistic)]).toEqual(['received', RELAYED])
  chain.reorg({ depth: 1, blocks: [[batch([], { from: 'alice', nonce: 0 })]] })
  expect(tracker.list().map(({ status }) => status)).toEqual(['dropped'])
  expect(balancesOf(tracker.optimistic)).toEqual({ alice: 10n })
})

test('gives effects a key for each member, and observers each member', async () => {
  const [chain, keys, seen] = [createChain(), [], []]
  const effects = effectsMiddleware([
    {
      type: 'Transfer',
      run: (_, { key }) => keys.push(key),
      onRevert: (_, { key }) => keys.push(`-${key}`),
    },
  ])
  const store = createStore({ source: chain, reducers, middleware: [effects] })
  observeActions(store, 'Transfer').subscribe(({ type, action }) =>
    seen.push(`${type} ${action.payload.to}`),
  )
  const [{ hash }] = chain.mine([relay()]).actions
  await effects.idle()
  chain.reorg({ depth: 1 })
  await effects.idle()
  const [first, second] = [0, 1].map((place) => `Transfer:${hash}:${place}`)
  expect(keys).toEqual([first, second, `-${second}`, `-${first}`])
  expect(seen).toEqual(['applied bob', 'applied carol', 'reverted carol', 'reverted bob'])
})

test('is recorded, replayed and drawn', () => {
  const { chain, getScenario } = createRecording()
  const moved = chain.mine([batch([{ type: 'Sync', payload: 1n }, { type: 'Swap' }])]).actions
  chain.reorg({ depth: 1, blocks: [[batch([])], moved] })
  const replay = createReplay(parseScenario(JSON.stringify(getScenario())))
  replay.finish()
  expect(replay.chain.getBlocks()).toEqual(chain.getBlocks())
  expect(drawTree(chain).match(/\{.*\}/g)).toEqual(['{Sync+Swap}', '{nothing}', '{Sync+Swap}'])
})

test("is drawn among a check's actions", async () => {
  const count = defineReducer({ initialState: { n: 0 }, on: { Transfer: (state) => state.n++ } })
  const fold = (blocks) => ({ count: { n: blocks.flatMap(actionsOf).length } })
  const { shapes } = await checkReducers({
    reducers: { count },
    actions: [relay()],
    fold,
    runs: 20,
  })
  expect(Math.min(shapes.moved, shapes.replaced)).toBeGreaterThan(0)

  // It keeps one row for each transaction, and so loses a member.
  const indexer = (chain) => ({
    read: () => ({
      count: {
        n: new Set(
          chain
            .getBlocks()
            .flatMap(actionsOf)
            .map(({ hash }) => hash),
        ).size,
      },
    }),
  })
  await expect(checkReorgSafety({ actions: [relay()], indexer, fold })).rejects.toThrow(
    /Transfer\+Transfer/,
  )
})

test('is staged over JSON-RPC, and has one receipt with several logs', async () => {
  const { call } = provide()
  const json = (value) => ({ type: 'Transfer', payload: { from: ALICE, to: BOB, value } })
  const { transactions } = await call('chainfold_mine', [
    transfer(1),
    batch([json('2'), json('0x3')]),
  ])
  const { to, logs } = await call('eth_getTransactionReceipt', transactions[1])
  expect(to).toBe(TOKEN)
  expect(logs).toMatchObject(
    ['0x1', '0x2'].map((logIndex) => ({
      logIndex,
      transactionIndex: '0x1',
      transactionHash: transactions[1],
    })),
  )
  expect(logs.map(({ data }) => Number(data))).toEqual([2, 3])
  await expect(call('chainfold_submit', batch([json('x')]))).rejects.toMatchObject({ code: -32602 })
})

describe('a reorg with timestamps', () => {
  const timesOf = (chain) => chain.getBlocks().map(({ timestamp }) => timestamp)

  test('gives each new block its own, in a scenario and over JSON-RPC too', async () => {
    const { chain, getScenario } = createRecording()
    chain.mine()
    chain.reorg({ depth: 1, timestamps: [5, 40] })
    await provide({}, chain).call('chainfold_reorg', {
      depth: 1,
      blocks: [[]],
      timestamps: ['0x10'],
    })
    const replay = createReplay(parseScenario(JSON.stringify(getScenario())))
    replay.finish()
    expect([timesOf(chain), timesOf(replay.chain)]).toEqual(Array(2).fill([0, 5, 16]))
    expect(scenarioToTypeScript(getScenario())).toContain('timestamps: [5, 40]')
  })

  test.each([
    [[5], /number of timestamps must be 2/],
    [[5, undefined], /each timestamp/],
    [[5, 4], /not before the parent's 5/],
    [5, /must be an array/],
  ])('refuses %j, and changes nothing', (timestamps, message) => {
    const chain = createChain()
    chain.mine()
    expect(() => chain.reorg({ depth: 1, timestamps })).toThrow(message)
    expect([timesOf(chain), chain.getOrphans()]).toEqual([[0, 12], []])
  })
})
