import { createEntityAdapter, createSlice } from '@reduxjs/toolkit'
import { createChain, createStore, ReducerError, submit, UsageError } from 'chainfold'
import { describe, expect, test, vi } from 'vitest'
import { createRemote, follow, note, notes, thrownBy } from '../helpers/branches.js'
import { brief } from '../helpers/staging.js'

const failure = new Error('boom')
const fail = () => {
  throw failure
}
const failsOnNote = (state = 0, action) => (action.type === 'Note' ? fail() : state)
const spyOn = (actions) => () => (next) => (action) => {
  actions.push(action)
  return next(action)
}

describe('as a redux store', () => {
  test('dispatches one action for one head change, however long', () => {
    const chain = createChain()
    chain.mine([note('x')])
    const actions = []
    const { store } = follow(chain, { middleware: [spyOn(actions)] })
    expect(store.getState()).toStrictEqual({ notes: { seen: ['x'] } })
    actions.length = 0
    const payload = chain.reorg({ depth: 1, blocks: Array(300).fill([]) })
    expect(actions).toStrictEqual([{ type: 'chainfold/headChanged', payload: { ...payload } }])
  })

  test('shows middleware the old head before next, and the new one after', () => {
    const chain = createChain()
    const seen = []
    let store
    const look = () => seen.push([store?.getHead().number, store?.getState().notes.seen.length])
    const around = () => (next) => (action) => {
      look()
      next({ ...action, meta: 'copied' })
      look()
    }
    store = follow(chain, { middleware: [around] }).store
    chain.mine([note('x')])
    expect(seen.slice(2)).toEqual([
      [0, 0],
      [1, 1],
    ])
  })

  test('takes enhancers, and its root reducer can replay its actions', () => {
    const actions = []
    let root
    const recording = (create) => (reducer) => {
      root = reducer
      return {
        ...create((state, action) => actions.push(action) && reducer(state, action)),
        extra: 1,
      }
    }
    const chain = createChain()
    const { store } = follow(chain, { enhancers: [recording] })
    chain.mine([note('x')])
    chain.mine([note('y')])
    expect(store.extra).toBe(1)
    expect(actions.slice(0, -1).reduce(root, undefined)).toEqual({ notes: { seen: ['x'] } })
    expect(store.getState().notes.seen).toEqual(['x', 'y'])
  })

  test('folds and undoes ordinary reducers and Redux Toolkit slices, with field patches', () => {
    const slice = createSlice({
      name: 'todos',
      initialState: { items: [] },
      reducers: { add: (state, { payload }) => void state.items.push(payload) },
    })
    const stats = (state = { count: 0, fixed: {} }) => ({ ...state, count: state.count + 1 })
    const last = (state = null, action) => action.payload ?? state
    const chain = createChain()
    const store = createStore({ source: chain, reducers: { todos: slice.reducer, stats, last } })
    const before = store.getState()
    chain.mine([slice.actions.add('x')])
    expect(store.why([]).map(brief)).toEqual([
      'replace last null x',
      'replace stats.count 1 2',
      'add todos.items.0 x',
    ])
    store.dispatch(slice.actions.add('not in a block'))
    expect(store.getState().todos.items).toEqual(['x'])
    chain.reorg({ depth: 1 })
    expect(store.getState()).toBe(before)
  })

  test.each([
    [
      'changes its state in place',
      (state = { n: 0 }, { payload }) => (payload ? Object.assign(state, { n: 1 }) : state),
    ],
    ['returns nothing', (state = 0, { payload }) => (payload ? undefined : state)],
  ])('refuses an ordinary reducer that %s', (_, reducer) => {
    const chain = createChain()
    createStore({ source: chain, reducers: { reducer } })
    expect(() => chain.mine([note('x')])).toThrow(ReducerError)
  })
})

test("works with Redux Toolkit's entity adapters, and still shows reducers the hash", () => {
  const adapter = createEntityAdapter()
  const users = createSlice({
    name: 'users',
    initialState: adapter.getInitialState(),
    reducers: { add: adapter.addOne },
  })
  const lastHash = (state = '', { hash }) => hash ?? state
  const chain = createChain()
  const store = createStore({ source: chain, reducers: { users: users.reducer, lastHash } })
  const [{ hash }] = chain.mine([users.actions.add({ id: 'bob' })]).actions
  expect(store.getState()).toEqual({
    users: { ids: ['bob'], entities: { bob: { id: 'bob' } } },
    lastHash: hash,
  })
})

describe('dispatch', () => {
  test('sends submit to the source, and returns its answer', async () => {
    const chain = createChain()
    const { store, seen } = follow(chain)
    expect([store.dispatch(submit(note('x')))]).toEqual(chain.getPending())
    expect(seen()).toEqual([])
    chain.mine()
    expect(seen()).toEqual(['x'])

    const remote = { ...createRemote(), submit: async ({ payload }) => `sent ${payload}` }
    expect(await follow(remote).store.dispatch(submit(note('y')))).toBe('sent y')
    expect(() => follow(createRemote()).store.dispatch(submit(note('z')))).toThrow(
      /`submit` method/,
    )
  })

  test('passes other actions through the middleware, and changes nothing', () => {
    const actions = []
    const { store } = follow(createChain(), { middleware: [spyOn(actions)] })
    const before = store.getState()
    expect(store.dispatch({ type: 'toString' })).toEqual({ type: 'toString' })
    expect(actions.at(-1)).toEqual({ type: 'toString' })
    expect(store.getState()).toBe(before)
  })

  test('points to submit for an action that a reducer handles', () => {
    expect(() => follow(createChain()).store.dispatch(note('x'))).toThrow(
      /dispatch\(submit\(action\)\)/,
    )
  })

  test('refuses a forged or repeated head change, and other reducers', () => {
    const chain = createChain()
    const actions = []
    const { store, seen } = follow(chain, { middleware: [spyOn(actions)] })
    const block = chain.mine([note('x')])
    const forged = { type: 'chainfold/headChanged', payload: { reverted: [], applied: [block] } }
    for (const action of [forged, actions[0]])
      expect(() => store.dispatch(action)).toThrow(UsageError)
    expect(() => store.replaceReducer(() => ({}))).toThrow(UsageError)
    expect(seen()).toEqual(['x'])
  })
})

describe('listeners', () => {
  test.each(['mine', 'start'])('see updates in order when one mines during %s', (trigger) => {
    const chain = createChain()
    const { store, log } = follow(chain)
    const heard = []
    const unsubscribe = store.subscribe(() => heard.push('unsubscribed'))
    unsubscribe()
    unsubscribe()
    store.subscribe(() => store.getHead().number < 3 && chain.mine())
    store.subscribe(() => heard.push(store.getHead().number))
    if (trigger === 'start') store.stop()
    chain.mine()
    store.start()
    expect(heard).toEqual([1, 2, 3])
    expect(log).toEqual(chain.getBlocks().map(({ hash }) => `+${hash}`))
  })

  test('are not stopped by one that throws, whose error comes out of mine or dispatch', () => {
    const chain = createChain()
    const { store, seen } = follow(chain)
    const after = vi.fn()
    store.subscribe(fail)
    store.subscribe(after)
    expect(thrownBy(() => chain.mine([note('x')]))).toBe(failure)
    expect(thrownBy(() => store.dispatch({ type: 'Other' }))).toBe(failure)
    expect([seen(), after.mock.calls.length]).toEqual([['x'], 2])
  })

  test("are not stopped by an observer that throws on redux's observable route", () => {
    const chain = createChain()
    const onError = vi.fn()
    const { store } = follow(chain, { onError })
    const states = store[Symbol.observable ?? '@@observable']()
    const heard = []
    const failing = states.subscribe({ next: (state) => state.notes.seen.length > 0 && fail() })
    states.subscribe({ next: (state) => heard.push(state.notes.seen) })
    chain.mine([note('x')])
    failing.unsubscribe()
    chain.mine([note('y')])
    expect(heard).toEqual([[], ['x'], ['x', 'y']])
    expect(onError.mock.calls).toEqual([[failure]])
  })

  test('do not hold up a catch-up by throwing', async () => {
    const { store, seen } = follow(createRemote().grow('A150'))
    store.subscribe(vi.fn().mockImplementationOnce(fail))
    await expect(store.sync()).rejects.toBe(failure)
    expect(seen()).toHaveLength(150)
  })

  test('can close the store in the middle of a catch-up', async () => {
    const { store } = follow(createRemote().grow('A300'))
    store.subscribe(store.close)
    await store.sync()
    expect(store.getHead().number).toBe(99)
  })
})

describe('errors', () => {
  test('of one store do not stop another, and go to onError when there is one', () => {
    const chain = createChain()
    const onError = vi.fn()
    const broken = follow(chain, { reducers: { failsOnNote }, onError }).store
    const { store, seen } = follow(chain, { onError })
    store.subscribe(fail)
    chain.mine([note('x')])
    expect(onError.mock.calls).toEqual([[expect.any(ReducerError)], [failure]])
    expect(seen()).toEqual(['x'])
    expect(broken.getStatus()).toMatchObject({
      phase: 'failed',
      head: { number: 0 },
      sourceHead: { number: 1 },
    })
  })

  test('of a reducer reject sync, unless onError takes them', async () => {
    const remote = createRemote().grow('A1')
    await expect(follow(remote, { reducers: { failsOnNote } }).sync()).rejects.toThrow(ReducerError)
    const onError = vi.fn()
    await follow(remote, { reducers: { failsOnNote }, onError }).sync()
    expect(onError.mock.calls).toEqual([[expect.any(ReducerError)]])
  })

  test('of onError itself are thrown', () => {
    const chain = createChain()
    follow(chain, { reducers: { failsOnNote }, onError: fail })
    expect(thrownBy(() => chain.mine([note('x')]))).toBe(failure)
  })

  test('in createStore leave nothing subscribed', () => {
    const chain = createChain()
    chain.mine([note('x')])
    expect(() => follow(chain, { reducers: { failsOnNote } })).toThrow(ReducerError)
    expect(chain.mine().number).toBe(2)
  })

  test('name a middleware that holds back a head change, which is then tried again', () => {
    const chain = createChain()
    let isHolding = false
    const holding = () => (next) => (action) => isHolding || next(action)
    const { seen } = follow(chain, { middleware: [holding] })
    isHolding = true
    expect(() => chain.mine([note('x')])).toThrow(/middleware held back/)
    isHolding = false
    chain.mine([note('y')])
    expect(seen()).toEqual(['x', 'y'])
  })

  test.each([
    [{ source: undefined }, /source must be/],
    [{ source: 'http://localhost:8545' }, /source must be/],
    [{ source: { ...createRemote(), subscribe: true } }, /source\.subscribe must be/],
    [{ reducers: notes }, /reducers must be an object/],
    [{ reducers: { notes: { initialState: {} } } }, /reducers\.notes must be a reducer/],
    [{ reducers: { empty: (state) => state } }, /"empty" has no initial state/],
    [{ reducer: notes }, /no option "reducer"/],
    [{ middleware: () => {} }, /middleware must be an array/],
    [{ finality: -1 }, /finality must be/],
    [{ finality: '12' }, /finality must be/],
    [{ fromBlock: 5n }, /fromBlock must be/],
    [{ onRewind: 'undo' }, /'follow' or 'wait'/],
    [{ retry: { attempts: 0 } }, /retry\.attempts must be/],
    [{ retry: { delay: 1 } }, /no option "delay"/],
    [{ pollIntervalMs: Number.POSITIVE_INFINITY }, /pollIntervalMs must be/],
    [{ onError: 'log' }, /onError must be/],
  ])('name a wrong option (%#)', (options, message) => {
    expect(() => follow(createChain(), options)).toThrow(UsageError)
    expect(() => follow(createChain(), options)).toThrow(message)
  })
})
