import { createChain, createStore, defineReducer, ReducerError, table, UsageError } from 'chainfold'
import { current, isDraft, original } from 'immer'
import { combineReducers, legacy_createStore } from 'redux'
import { expect, test } from 'vitest'
import { thrownBy } from '../helpers/branches.js'
import { stage } from '../helpers/staging.js'

const counter = defineReducer.withActions()({
  initialState: { counts: table() },
  on: {
    Count: ({ counts }, { payload }, { because }) =>
      because('counted', () => counts.set(payload, (counts.get(payload) ?? 0) + 1)),
    Height: ({ counts }, _, { block }) => counts.set('height', block.number),
  },
})
const count = (payload) => ({ type: 'Count', payload })

test('is an ordinary, pure redux reducer', () => {
  const store = legacy_createStore(combineReducers({ counter }))
  store.dispatch(count('a'))
  const once = store.getState().counter
  const branches = [counter(once, count('a')), counter(once, count('b')), once]
  expect(branches.map(({ counts }) => counts.toJSON())).toEqual([
    { a: 2 },
    { a: 1, b: 1 },
    { a: 1 },
  ])
  expect(counter(once, { type: 'Other' })).toBe(once)
  expect([count('a'), count('a')].reduce(counter, undefined)).toEqual(branches[0])
})

test('says so when a handler reads a block outside a store', () => {
  expect(() => counter(undefined, { type: 'Height' })).toThrow(/only a store can give/)
})

test('hands out an immer draft that behaves like the data in it', () => {
  const { mine, state } = stage({ n: 1, list: [{ id: 2 }, { id: 1 }], object: { a: 1 } })
  mine((draft) => {
    draft.n++
    expect([isDraft(draft), original(draft).n, current(draft).n]).toEqual([true, 1, 2])
    expect([Object.keys(draft), 'n' in draft]).toEqual([['n', 'list', 'object'], true])
    expect([Array.isArray(draft.list), draft.list.indexOf(draft.list[1])]).toEqual([true, 1])
    // biome-ignore lint/suspicious/noPrototypeBuiltins: users call it
    expect(draft.object.hasOwnProperty('a')).toBe(true)
    draft.list.sort((a, b) => a.id - b.id)
    draft.list = draft.list.filter(({ id }) => id > 0).concat({ ...draft.object })
    draft.list[0].id = 0
    expect(JSON.stringify(draft.list)).toBe('[{"id":0},{"id":2},{"a":1}]')
  })
  expect(state()).toStrictEqual({ n: 2, list: [{ id: 0 }, { id: 2 }, { a: 1 }], object: { a: 1 } })
})

test.each([
  [[], (list) => list.push(1), [1]],
  [new Map(), (map) => map.set(1, 2), new Map([[1, 2]])],
  [new Set(), (set) => set.add(1), new Set([1])],
])('takes %o as a whole slice', (initialState, handler, expected) => {
  const { mine, state } = stage(initialState)
  mine(handler)
  expect(state()).toEqual(expected)
})

test('copies initialState, and does not freeze it', () => {
  const initialState = { list: [] }
  const reducer = defineReducer({ initialState })
  initialState.list.push(1)
  expect(reducer(undefined, { type: 'Any' })).toEqual({ list: [] })
})

test.each([
  [undefined, /options must be an object/],
  [{ on: {} }, /initialState must be an object/],
  [{ initialState: 0 }, /like \{ count: 0 \}/],
  [{ initialState: {}, handlers: {} }, /no option "handlers"/],
  [{ initialState: {}, on: [] }, /on must be an object/],
  [{ initialState: {}, on: { A: 1 } }, /handler for "A" must be a function/],
  [{ initialState: {}, on: { async A() {} } }, /handler for "A" must be synchronous/],
  [{ initialState: {}, *onBlock() {} }, /onBlock must be synchronous/],
])('refuses a wrong definition (%#)', (definition, message) => {
  expect(() => defineReducer(definition)).toThrow(UsageError)
  expect(() => defineReducer(definition)).toThrow(message)
})

const makeCycle = (draft) => {
  const row = {}
  row.self = row
  draft.rows.set('k', row)
}

test.each([
  [(draft) => Promise.resolve().then(() => draft.n++), /a handler returned a promise/],
  [(_, { because }) => because('late', async () => {}), /because returned a promise/],
  [(_, { because }) => because(() => {}), /reason given to because/],
  [(_, { because }) => because('nothing'), /last argument of because/],
  [(draft) => ({ ...draft, n: 1 }), /returned a new state/],
  [(draft) => ({ n: draft.n + 1 }), /returned a new state/],
  [({ rows }) => Object.assign(rows, { k: 1 }), /write to a table with `set`/],
  [makeCycle, /has a cycle/],
])('turns a slip in a handler into a ReducerError (%#)', (handler, message) => {
  const { mine, state } = stage({ n: 0, rows: table() })
  const error = thrownBy(() => mine(handler))
  expect(error).toBeInstanceOf(ReducerError)
  expect(error.message).toMatch(message)
  expect(state().n).toBe(0)
})

test('works inside combineReducers in a store', () => {
  const chain = createChain()
  const store = createStore({ source: chain, reducers: { all: combineReducers({ counter }) } })
  chain.mine([count('a')])
  expect(store.why(['all'])).toMatchObject([{ op: 'add', path: ['all', 'counter', 'counts', 'a'] }])
  chain.reorg({ depth: 1 })
  expect(store.getState().all.counter.counts.size).toBe(0)
})

test.each([
  [[1], (list) => [...list, 2]],
  [new Map(), (map) => new Map(map).set(1, 2)],
  [new Set(), (set) => new Set(set).add(1)],
])('refuses a new state returned in place of %o', (initialState, handler) => {
  expect(() => stage(initialState).mine(handler)).toThrow(/returned a new state/)
})

test('ignores what an arrow function returns by accident', () => {
  const list = stage([1])
  list.mine((draft) => draft.splice(5))
  const object = stage({ config: { config: 1 } })
  object.mine((draft) => (draft.config = { config: 1 }))
  expect([list.state(), object.state()]).toEqual([[1], { config: { config: 1 } }])
})
