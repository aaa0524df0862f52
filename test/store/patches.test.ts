import {
  createChain,
  createStore,
  defineReducer,
  invertPatches,
  table,
  toJson,
  toJsonPatch,
  UsageError,
} from 'chainfold'
import jsonPatch from 'fast-json-patch'
import { describe, expect, test } from 'vitest'
import { brief, stage } from '../helpers/staging.js'

test('names the write, its action and its block', () => {
  const { chain, mine } = stage({ rows: table([['old', 1]]) })
  const patches = mine(({ rows }, { because }) => {
    rows.set('new', undefined).set('old', 2)
    because('spent', { by: 'bob' }, () => rows.delete('old'))
  })
  const block = chain.getLastBlock()
  const cause = { action: block.actions[0], blockHash: block.hash, blockNumber: 1 }
  const path = (key) => ['app', 'rows', key]
  expect(patches).toStrictEqual([
    { op: 'add', path: path('new'), value: undefined, ...cause },
    { op: 'replace', path: path('old'), value: 2, oldValue: 1, ...cause },
    {
      op: 'remove',
      path: path('old'),
      oldValue: 2,
      ...cause,
      reason: 'spent',
      meta: { by: 'bob' },
    },
  ])
  expect(invertPatches(invertPatches(patches))).toStrictEqual(patches)
})

test('freezes a draft given as meta at that moment', () => {
  const { mine } = stage({ user: { n: 0 } })
  const [patch] = mine(({ user }, { because }) => because('visit', { user }, () => user.n++))
  expect(patch.meta).toStrictEqual({ user: { n: 0 } })
})

test("runs onBlock after a block's actions, genesis and empty blocks included", () => {
  const app = defineReducer({
    initialState: { log: [] },
    on: { Ping: (state, _, { block }) => state.log.push(`ping ${block.number}`) },
    onBlock: (state, { block }) => state.log.push(`block ${block.number}`),
  })
  const chain = createChain()
  const store = createStore({ source: chain, reducers: { app } })
  chain.mine([{ type: 'Ping' }])
  expect(store.getState().app.log).toEqual(['block 0', 'ping 1', 'block 1'])
  expect(store.why(['app'])[0].action).toEqual({ type: 'chainfold/onBlock' })
})

describe('why', () => {
  test('gives writes at, under and above a path, newest first', () => {
    const { mine, store } = stage({ users: {} })
    mine(({ users }) => Object.assign(users, { a: { n: 0, m: 0 }, b: 0 }))
    mine(
      ({ users }) => users.a.n++,
      ({ users }) => users.a.m++,
    )
    const why = (...path) => store.why(path).map((patch) => patch.path.slice(2).join('.'))
    expect(why('app', 'users', 'a', 'n')).toEqual(['a.n', 'a'])
    expect(why('app', 'users', 'a')).toEqual(['a.m', 'a.n', 'a'])
    expect(why('app', 'users', 'c')).toEqual([])
  })

  test("gives no orphan's writes, and none that are final", () => {
    const { mine, undo, store } = stage({ n: 0 }, { finality: 3 })
    for (let count = 0; count < 5; count++) mine((draft) => draft.n++)
    undo()
    expect(store.why(['app', 'n']).map(brief)).toEqual(['replace app.n 3 4', 'replace app.n 2 3'])
  })

  test('keeps 1, 1n and "1" apart in a table, but not in an object or an array', () => {
    const { mine, store } = stage({ rows: table(), object: {}, list: [0] })
    mine(({ rows, object, list }) => {
      for (const key of [1, 1n, '1']) rows.set(key, typeof key)
      object[1] = 'field'
      list.push('item')
    })
    const why = (...path) => store.why(['app', ...path]).map((patch) => patch.value)
    expect([why('rows', 1), why('rows', 1n), why('rows', '1')]).toEqual([
      ['number'],
      ['bigint'],
      ['string'],
    ])
    expect([why('object', 1), why('list', '1')]).toEqual([['field'], ['item']])
  })

  test('refuses a path that is not a list of keys', () => {
    expect(() => stage({}).store.why('app.n')).toThrow(/array of keys/)
  })
})

describe('RFC 6902', () => {
  test('gives operations that another library applies, there and back', () => {
    const { mine, store } = stage({
      rows: table(),
      list: [1, 2, 3],
      set: new Set(['x']),
      map: new Map(),
    })
    const before = toJson(store.getState())
    const patches = mine(({ rows, list, set, map }) => {
      rows
        .set('a/b~c', { big: 2n ** 70n, bytes: Uint8Array.of(255) })
        .set(5n, table([[1, undefined]]))
      list.splice(0, 2)
      set.add('y').delete('x')
      map.set(1, new Date(0))
    })
    const operations = JSON.parse(JSON.stringify(toJsonPatch(patches)))
    expect(operations[0]).toEqual({
      op: 'add',
      path: '/app/rows/a~1b~0c',
      value: { big: '1180591620717411303424', bytes: '0xff' },
    })
    const apply = (document, list) => jsonPatch.applyPatch(document, list, true, false).newDocument
    const after = toJson(store.getState())
    expect(apply(before, operations)).toEqual(after)
    expect(apply(after, toJsonPatch(invertPatches(patches)))).toEqual(before)
  })

  test('refuses what is not a list of patches', () => {
    for (const helper of [invertPatches, toJsonPatch]) {
      for (const bad of [undefined, [null], [{ op: 'move', path: [] }]]) {
        expect(() => helper(bad)).toThrow(UsageError)
      }
    }
  })
})
