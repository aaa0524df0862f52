import { createEntityAdapter, createSlice } from '@reduxjs/toolkit'
import { createChain, createStore, defineReducer, table } from 'chainfold'
import { current, immerable, isDraft, original, produce } from 'immer'
import { expect, test, vi } from 'vitest'
import { ContainerDraft } from '../../src/state/draft/ContainerDraft.js'
import { brief, plain, stage } from '../helpers/staging.js'

const sample = () => ({
  n: 0,
  list: [{ a: 1 }],
  map: new Map([['k', { a: 1 }]]),
  set: new Set([1]),
})
const places = [
  ['the state', (value) => value, (state) => state],
  ['a row', (value) => ({ rows: table([['r', value]]) }), (state) => state.rows.get('r')],
]

test.each(places)("answers immer's functions on %s", (_, wrap, find) => {
  const { mine, state } = stage(wrap(sample()))
  let kept
  mine(
    (state) => find(state).n++,
    (state) => {
      const at = find(state)
      expect([at, at.list, at.list[0], at.map, at.set].map(isDraft)).toEqual(Array(5).fill(true))
      expect(current(at.list)).toBe(original(at.list))
      at.n++
      at.list[0].a++
      at.list.push(2)
      at.map.get('k').a++
      at.set.add(2)
      kept = current(at)
      expect(original(at)).toEqual({ ...sample(), n: 1 })
      expect(produce(kept, (copy) => void copy.n--).n).toBe(1)
      at.list[0].a = 'later'
    },
  )
  const map = new Map([['k', { a: 2 }]])
  expect(structuredClone(kept)).toEqual({ n: 2, list: [{ a: 2 }, 2], map, set: new Set([1, 2]) })
  expect(find(state()).list).toEqual([{ a: 'later' }, 2])
})

test.each(places)('takes entity adapters on %s', (_, wrap, find) => {
  for (const sortComparer of [false, (a, b) => a.price - b.price]) {
    const adapter = createEntityAdapter({ sortComparer })
    const item = (id, price) => ({ id, price })
    const calls = [
      ['addMany', () => [item('a', 3), item('b', 1)]],
      ['upsertMany', () => [item('a', 0), item('c', 2)]],
      ['updateOne', () => ({ id: 'b', changes: item('d', 9) })],
      ['setOne', () => item('c', 10)],
      ['removeOne', () => 'a'],
      ['setAll', () => [item('z', 2), item('y', 1)]],
    ]
    let expected = adapter.getInitialState()
    const [apart, together] = [stage(wrap(expected)), stage(wrap(expected))]
    const handlers = calls.map(
      ([name, make]) =>
        (state) =>
          void adapter[name](find(state), make()),
    )
    for (const [index, [name, make]] of calls.entries()) {
      expected = adapter[name](expected, make())
      apart.mine(handlers[index])
      expect(find(apart.state()), name).toEqual(expected)
    }
    together.mine(...handlers)
    expect(find(together.state())).toEqual(expected)
  }
})

test('copies a container once for a whole block', () => {
  const balances = Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`a${n}`, 0]))
  const { mine } = stage({ balances })
  const write = vi.spyOn(ContainerDraft.prototype, 'writeSaved')
  const copies = new Set()
  const pay = (key) => (state) => {
    copies.add(write.mock.contexts.at(-1)?.base)
    state.balances[key]++
  }
  expect(mine(...Object.keys(balances).map(pay))).toHaveLength(50)
  expect([...copies].filter(Boolean)).toHaveLength(1)
  write.mockRestore()
})

test('looks at each row once when a loop has a because for each', () => {
  const { mine } = stage({ rows: table(Array.from({ length: 400 }, (_, key) => [key, { n: 0 }])) })
  const checkpoint = vi.spyOn(ContainerDraft.prototype, 'checkpoint')
  const patches = mine(({ rows }, { because }) => {
    for (const [key, row] of rows) because(`row ${key}`, () => row.n++)
  })
  expect(brief(patches[399])).toBe('replace app.rows.399.n 0 1 (row 399)')
  expect(checkpoint.mock.calls.length).toBeLessThanOrEqual(3 * 400)
  checkpoint.mockRestore()
})

test('gives a native method the truth or an error', () => {
  const { mine, state } = stage({ tags: new Set(['a']), map: new Map([['a', 1]]) })
  // Node 20 has no `union`. Like the real one, this reads the Set's own contents.
  const lacksUnion = !Set.prototype.union
  Set.prototype.union ??= function (other) {
    return new Set([...Set.prototype.values.call(this), ...other.keys()])
  }
  try {
    mine((state) => {
      expect(Set.prototype.has.call(state.tags, 'a')).toBe(true)
      state.map.set('b', 2)
      expect(Map.prototype.get.call(state.map, 'b')).toBe(2)
      expect(structuredClone(state.map)).toEqual(new Map(Object.entries({ a: 1, b: 2 })))
      state.tags.add('b')
      state.tags = state.tags.union(new Set(['c']))
    })
  } finally {
    if (lacksUnion) delete Set.prototype.union
  }
  expect([...state().tags]).toEqual(['a', 'b', 'c'])
  for (const write of [
    ({ tags }) => Set.prototype.add.call(tags, 'x'),
    ({ map }) => Map.prototype.set.call(map, 'a', 9),
  ]) {
    const other = stage(state())
    expect(() => other.mine(write)).toThrow(/a native method wrote to app/)
    other.undo()
    other.mine(({ tags, map }) => expect([tags.size, map.get('a')]).toEqual([3, 1]))
  }
})

const tag = (rows, key, EMPTY) => {
  const row = rows[key] ?? EMPTY
  row.tags.push(key)
  rows[key] = row
}
test.each([
  [
    'a table',
    (EMPTY) =>
      defineReducer({
        initialState: table(),
        on: {
          'app/tag'(rows, { payload }) {
            const row = rows.get(payload) ?? EMPTY
            row.tags.push(payload)
            rows.set(payload, row)
          },
        },
      }),
  ],
  [
    'an object',
    (EMPTY) =>
      defineReducer({
        initialState: {},
        on: { 'app/tag': (rows, { payload }) => tag(rows, payload, EMPTY) },
      }),
  ],
  [
    'a slice',
    (EMPTY) =>
      createSlice({
        name: 'app',
        initialState: {},
        reducers: { tag: (rows, { payload }) => tag(rows, payload, EMPTY) },
      }).reducer,
  ],
  [
    'an ordinary reducer',
    (EMPTY) =>
      (rows = {}, { payload }) => {
        const next = { ...rows }
        if (payload) tag(next, payload, EMPTY)
        return next
      },
  ],
])("lets no orphan's write survive in a default that is only shallowly frozen: %s", (_, make) => {
  const errors = []
  const chain = createChain()
  const reducers = { app: make(Object.freeze({ tags: [] })) }
  const store = createStore({ source: chain, reducers, onError: (error) => errors.push(error) })
  chain.mine([{ type: 'app/tag', payload: 'orphan' }])
  chain.reorg({ depth: 1, blocks: [[{ type: 'app/tag', payload: 'kept' }], []] })
  expect(errors[0]).toMatchObject({ name: 'ReducerError', cause: expect.any(TypeError) })
  expect(JSON.stringify(store.getState())).not.toContain('kept')
})

test.each([
  ['a far index', ({ list }) => (list[500_000] = 1), /100,000 holes/],
  ['a very far index', ({ list }) => (list[1e8] = 1), /100,000 holes/],
  ['a huge length', ({ list }) => (list.length = 1e9), /100,000 holes/],
  ['a new sparse array', (state) => (state.list = Array(1e8)), /100,000 holes/],
  ['a name on an array', ({ list }) => (list.name = 1), /cannot have the key "name"/],
  ['Object.freeze', (state) => Object.freeze(state), /Object.freeze does not work/],
])('refuses %s, and keeps the state', (_, handler, message) => {
  const { mine, state } = stage({ list: [0] })
  expect(() => mine(handler)).toThrow(message)
  expect(state()).toEqual({ list: [0] })
})

test('fills a few holes, also where the array was cut and grew again', () => {
  const { mine, state } = stage({ list: [0, 1, 2] })
  mine(({ list }) => {
    list.length = 1
    list[3] = 3
  })
  expect(state().list).toStrictEqual([0, undefined, undefined, 3])
})

test('drafts the members of a Set, and instances of an immerable class', () => {
  class Purse {
    static [immerable] = true
    coins = 1
    set doubled(value) {
      this.coins = value / 2
    }
  }
  const { mine, undo, state } = stage({ members: new Set([{ n: 0 }]), purse: new Purse() })
  mine(({ members, purse }) => {
    for (const member of members) member.n += Number(members.has(member))
    purse.doubled = 10
  })
  expect(plain(state())).toEqual({ members: new Set([{ n: 1 }]), purse: { coins: 5 } })
  expect(state().purse).toBeInstanceOf(Purse)
  undo()
  expect(plain(state())).toEqual({ members: new Set([{ n: 0 }]), purse: { coins: 1 } })
})

test('loops over a Map as over a real one, while keys come and go', () => {
  const make = () => new Map([1, 2, 3].map((key) => [key, 0]))
  function walk(map) {
    const seen = []
    for (const [key] of map) {
      seen.push(key)
      if (key !== 1) continue
      map.set(4, 0).delete(2)
      map.set(2, 0)
    }
    return seen
  }
  let seen
  stage(make()).mine((map) => {
    seen = walk(map)
  })
  expect(seen).toEqual(walk(make()))
})

test('gives the original of a table, without the writes of this action', () => {
  const rows = (n) => [
    ['plain', n],
    ['edited', { n }],
    ['replaced', { n }],
    ['gone', { n }],
  ]
  const { mine, state } = stage({ rows: table(rows(0)) })
  const change = (n) => (state) => {
    state.rows.set('plain', n).get('edited').n = n
    state.rows.get('replaced').n = 'for a moment'
    state.rows.set('replaced', { n }).set('gone', { n })
    if (n === 2) state.rows.set('new', n).delete('gone')
    expect(new Map(original(state).rows)).toEqual(new Map(rows(n - 1)))
  }
  mine(change(1), change(2))
  expect([...state().rows.keys()]).toEqual(['edited', 'new', 'plain', 'replaced'])
})

test('keeps later writes out of a table in what current gave, and out of its patches', () => {
  const { mine } = stage({ n: 0, rows: table([['a', { n: 0 }]]) })
  let kept
  const patches = mine((state) => {
    state.n++
    state.rows.set('b', 1).get('a').n++
    kept = current(state)
    state.rows.set('c', 1).get('a').n++
  })
  expect(kept.rows.toJSON()).toEqual({ a: { n: 1 }, b: 1 })
  expect(patches.map(brief)).toContain('replace app.rows.a.n 0 2')
})
