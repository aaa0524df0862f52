import { deepStrictEqual, notDeepStrictEqual } from 'node:assert'
import { inspect } from 'node:util'
import { createChain, createStore, defineReducer, table, UsageError } from 'chainfold'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { brief, plain, stage } from '../helpers/staging.js'

test('agrees with a plain Map through writes, undos, and reads of old versions', () => {
  const keys = [-1, 1, 1n, 2.5, 10n, '', '1', '10', '2', 'a']
  const key = fc.constantFrom(...keys)
  const write = fc.tuple(fc.constantFrom('set', 'delete'), key, fc.constantFrom(0, 1, undefined))
  const step = fc.record({
    undo: fc.nat(3),
    writes: fc.array(write, { maxLength: 6 }),
    peek: fc.nat(),
  })
  function expectSame(rows, map) {
    expect([...rows]).toStrictEqual(keys.filter((k) => map.has(k)).map((k) => [k, map.get(k)]))
    expect(keys.map((k) => [rows.has(k), rows.get(k)])).toEqual(
      keys.map((k) => [map.has(k), map.get(k)]),
    )
    expect(rows.size).toBe(map.size)
  }

  const property = fc.property(fc.array(step, { minLength: 5, maxLength: 25 }), (steps) => {
    const { mine, undo, state } = stage({ rows: table() })
    const branch = [new Map()]
    const versions = [[state().rows, branch[0]]]
    for (const { undo: depth, writes, peek } of steps) {
      if (depth < branch.length) undo(branch.splice(branch.length - depth).length)
      const map = new Map(branch.at(-1))
      mine(({ rows }) => {
        for (const [method, k, value] of writes) {
          const results = [rows[method](k, value), map[method](k, value)]
          expect(results[0]).toBe(method === 'set' ? rows : results[1])
          // Reading an old version in the middle of a block swaps the shared Map away.
          expectSame(...versions[peek % versions.length])
        }
        expectSame(rows, map)
      })
      branch.push(map)
      versions.push([state().rows, map])
    }
    for (const version of versions) expectSame(...version)
  })
  fc.assert(property, { seed: 4, numRuns: 150 })
})

test('does the same work for a block and its undo, whatever its size', () => {
  const mapCalls = (size) => {
    const { mine, undo, state } = stage({
      rows: table(Array.from({ length: size }, (_, k) => [k, k])),
    })
    const methods = ['get', 'set', 'has', 'keys', 'values', 'entries', Symbol.iterator]
    const shared = state().rows.version.use()
    const spies = methods.map((method) => vi.spyOn(shared, method))
    mine(({ rows }) => rows.set(1, 0).set(-1, 0))
    undo()
    expect(state().rows.get(1)).toBe(1)
    return spies.map((spy) => spy.mock.calls.length)
  }
  expect(mapCalls(10_000)).toEqual(mapCalls(10))
  expect(mapCalls(10).slice(3)).toEqual([0, 0, 0, 0])
})

test('is read-only outside a handler, and so is what a handler lets escape', () => {
  const { mine, state } = stage({ rows: table([['r', { n: 0 }]]) })
  let escaped
  mine((draft) => {
    escaped = { draft, rows: draft.rows, row: draft.rows.get('r') }
    draft.rows.set('k', 1)
  })
  for (const rows of [table(), state().rows, escaped.rows]) {
    expect(() => rows.set('k', 2)).toThrow(UsageError)
    expect(() => rows.delete('k')).toThrow(/read-only/)
  }
  expect(() => escaped.row.n++).toThrow(UsageError)
  expect(() => delete escaped.draft.rows).toThrow(UsageError)
  expect(() => state().rows.get('r').n++).toThrow(TypeError)
  const old = state().rows
  expect(() => mine(() => old.set('k', 2))).toThrow(/through the state that a handler is given/)
  expect(state().rows.toJSON()).toEqual({ k: 1, r: { n: 0 } })
})

test('hands out object rows as drafts, however they were reached or made', () => {
  const { mine, state } = stage({ rows: table([['a', { n: 1, tags: [] }]]), best: null })
  mine((draft) => {
    const { rows } = draft
    const fresh = { n: 1 }
    rows.set('fresh', fresh)
    fresh.n++
    rows.set('frozen', Object.freeze({ n: 1 })).get('frozen').n++
    rows.get('a').tags.push('x')
    rows.set('a', rows.get('a'))
    rows.set('copy', { ...rows.get('a') })
    for (const row of rows.values()) row.n *= 10
    draft.best = rows.get('a')
  })
  const a = { n: 10, tags: ['x'] }
  expect(state().rows.toJSON()).toStrictEqual({ a, copy: a, fresh: { n: 20 }, frozen: { n: 20 } })
  expect(state().best).toStrictEqual(a)
})

test("leaves a source's payload alone when a handler stores and then edits it", async () => {
  const block = {
    number: 0,
    hash: 'A0',
    parentHash: '',
    actions: [{ type: 'Open', payload: { n: 0 } }],
  }
  const orders = defineReducer({
    initialState: { rows: table() },
    on: { Open: ({ rows }, { payload }) => rows.set('k', payload).get('k').n++ },
  })
  const store = createStore({
    source: { getLastBlock: () => block, getBlock() {} },
    reducers: { orders },
  })
  await store.sync()
  expect([store.getState().orders.rows.get('k').n, block.actions[0].payload.n]).toEqual([1, 0])
})

test('can be made in a handler, and held anywhere', () => {
  const { mine, undo, state } = stage({ outer: table(), list: [], map: new Map() })
  const inner = (s) => [
    s.outer.get('table'),
    s.outer.get('row').rows,
    s.list[0],
    s.map.get('k'),
    s.top,
  ]
  mine((draft) => {
    draft.outer.set('table', table()).set('row', { rows: table() })
    draft.list.push(table())
    draft.map.set('k', table())
    draft.top = table()
    for (const rows of inner(draft)) rows.set('k', 1)
  })
  const patches = mine((draft) => {
    for (const rows of inner(draft)) rows.set('k', 2)
  })
  expect(patches.map(brief)).toEqual(
    ['outer.table', 'outer.row.rows', 'list.0', 'map.k', 'top'].map(
      (at) => `replace app.${at}.k 1 2`,
    ),
  )
  undo()
  expect(inner(state()).map((rows) => rows.get('k'))).toEqual([1, 1, 1, 1, 1])
})

test('can be the whole slice', () => {
  const { mine, state } = stage(table([['a', 1]]))
  expect(mine((rows) => rows.set('a', 2)).map(brief)).toEqual(['replace app.a 1 2'])
  expect([...state()]).toEqual([['a', 2]])
})

test('can be emptied while it is walked', () => {
  const { mine, state } = stage({
    rows: table([
      [1, 'a'],
      [2, 'b'],
      [3, 'c'],
    ]),
  })
  const visited = []
  mine(({ rows }) =>
    rows.forEach((value, key) => {
      visited.push(value)
      rows.delete(key)
      rows.delete(key + 1)
    }),
  )
  expect([visited, state().rows.size]).toEqual([['a', 'c'], 0])
})

test('shares no rows between two stores, or with initialState', () => {
  const initialState = { deep: { rows: table([['inner', table()]]) } }
  const inner = (state) => state.deep.rows.get('inner')
  const app = defineReducer({ initialState, on: { Set: (state) => inner(state).set('k', 1) } })
  const chains = [createChain(), createChain()]
  const stores = chains.map((source) => createStore({ source, reducers: { app } }))
  chains[0].mine([{ type: 'Set' }])
  const tables = [...stores.map((store) => store.getState().app), initialState].map(inner)
  expect(tables.map((rows) => rows.size)).toEqual([1, 0, 0])
  expect(new Set(tables.map((rows) => rows.version.use())).size).toBe(3)
})

test('compares by its rows in vitest and in Node, whatever its history', () => {
  const { mine, state } = stage({ rows: table([['b', 2]]) })
  const before = state().rows
  mine(({ rows }) => rows.set('a', 1))
  const same = table([
    ['a', 1],
    ['b', 2],
  ])
  expect(state().rows).toStrictEqual(same)
  deepStrictEqual(state().rows, same)
  for (const other of [
    before,
    table([
      ['a', 1],
      ['b', 3],
    ]),
  ]) {
    expect(state().rows).not.toEqual(other)
    notDeepStrictEqual(state().rows, other)
  }
})

test('shows its rows in console.log, inside a handler too', () => {
  const { mine, state } = stage({ n: 0, rows: table([['a', 1n]]) })
  const shown = []
  mine((draft) => shown.push(inspect(draft.rows.set('b', 2n)), inspect(draft)))
  const rows = "Table(2) { 'a' => 1n, 'b' => 2n }"
  expect([...shown, inspect(state())]).toEqual([rows, ...Array(2).fill(`{ n: 0, rows: ${rows} }`)])
  expect(plain(state()).rows.size).toBe(2)
})

test('refuses keys that have no order, and entries that are not pairs', () => {
  for (const key of [undefined, null, {}, Number.NaN, true]) {
    expect(() => table([[key, 1]])).toThrow(/key must be a string, a number or a bigint/)
    expect(() => stage({ rows: table() }).mine(({ rows }) => rows.set(key, 1))).toThrow(
      /key must be/,
    )
  }
  for (const entries of [{ a: 1 }, ['a'], 'a']) expect(() => table(entries)).toThrow(/pairs/)
})

test('keeps a table inside a shallowly frozen row from changing a state handed out', () => {
  const { mine, undo, state } = stage({ rows: table() })
  mine(({ rows }) => rows.set('k', Object.freeze({ inner: table() })))
  const before = state()
  const patches = mine(({ rows }) => rows.get('k').inner.set('x', 1))
  expect(patches.map(brief)).toEqual(['add app.rows.k.inner.x 1'])
  undo()
  expect([before, state()].map(({ rows }) => rows.get('k').inner.size)).toEqual([0, 0])
})

test.each([
  ['a table', (draft, row) => draft.rows.set('k', row)],
  ['an object', (draft, row) => Object.assign(draft, { row })],
  ['an array', (draft, row) => draft.list.push({ ...row })],
  ['a Map', (draft, row) => draft.map.set('other', 1).set('k', row)],
])('does not let a shared default in %s carry a write past an undo', (_, store) => {
  const { mine, undo } = stage({ rows: table(), list: [], map: new Map() })
  const shared = { ids: [] }
  const handler = (draft) => {
    shared.ids.push(1)
    store(draft, shared)
  }
  mine(handler)
  undo()
  expect(() => mine(handler)).toThrow(/Copy a payload or a shared object/)
})
