// Inside a handler, the state acts as plain data does, or throws an error that says what to do.
// biome-ignore-all lint/suspicious/noAssignInExpressions: handlers are written as people write them
import { createEntityAdapter } from '@reduxjs/toolkit'
import { createChain, createStore, defineReducer, table } from 'chainfold'
import { checkReducers } from 'chainfold/testing'
import equal from 'fast-deep-equal'
import { original } from 'immer'
import _ from 'lodash'
import { describe, expect, test, vi } from 'vitest'
import { ContainerDraft } from '../../src/state/draft/ContainerDraft.js'
import { brief, plain, replay, stage } from '../helpers/staging.js'

function storeOf(initialState, Run) {
  const chain = createChain({ difficulty: 0 })
  const app = defineReducer({ initialState, on: { Run } })
  const store = createStore({ source: chain, reducers: { app } })
  return (...payloads) => {
    chain.mine(payloads.map((payload) => ({ type: 'Run', payload })))
    return store.getState().app
  }
}

test("lodash's cloneDeep copies the members of a row's Set and Map", () => {
  const row = () => ({ tags: new Set(['a', { n: 1 }]), map: new Map([['k', { n: 1 }]]) })
  const { mine, state } = stage({ rows: table([['a', row()]]) })
  mine(({ rows }) => {
    rows.set('b', _.cloneDeep(rows.get('a')))
    rows.get('a').map.get('k').n++
  })
  expect(state().rows.get('b')).toEqual(row())
})

test('a clone of a Set or a Map works, though every own property was copied onto it', () => {
  const clone = (all) =>
    Object.defineProperties(new all.constructor(all), Object.getOwnPropertyDescriptors(all))
  const { mine, state } = stage({ set: new Set([1]), map: new Map([[1, 1]]) })
  mine((state) => (state.copies = [clone(state.set).add(2), clone(state.map).set(2, 2)]))
  expect([state().set, state().map, ...state().copies].map(({ size }) => size)).toEqual([
    1, 1, 2, 2,
  ])
})

describe('a name that objects inherit', () => {
  test('is there for libraries', () => {
    stage({ terms: { rate: 1 }, same: { rate: 1 }, empty: {} }).mine(({ terms, same, empty }) => {
      expect([equal(terms, { rate: 1 }), equal(terms, same), equal(empty, {})]).toEqual([
        true,
        true,
        true,
      ])
      expect([equal(terms, empty), `${terms}`]).toEqual([false, '[object Object]'])
    })
  })

  const NAMES = ['constructor', 'toString', 'valueOf', 'isPrototypeOf', '__defineGetter__']
  const builtIns = () =>
    [Object, Object.prototype, ...NAMES.map((name) => ({})[name])].map(
      Object.getOwnPropertyDescriptors,
    )

  test.each([
    ['a count', (all, key) => (all[key] = (all[key] ?? 0) + 1), 2],
    ['a row', (all, key) => ((all[key] ??= { n: 0 }).n += 1), { n: 2 }],
    ['a list', (all, key) => (all[key] ??= []).push(1), [1, 1]],
    ['a row with a name', (all, key) => ((all[key] ??= {}).name = 'x'), { name: 'x' }],
    ['a field of Object', (all, key) => ((all[key] ??= {}).keys = 1), { keys: 1 }],
    [
      'two levels',
      (all, key) => (((all[key] ??= {}).prototype ??= {}).x = 1),
      { prototype: { x: 1 } },
    ],
  ])("is a stranger's key for %s, from the action or from the state", (_, write, expected) => {
    const before = builtIns()
    for (const name of NAMES) {
      const mine = storeOf({ all: {}, name, seen: [] }, (state, { payload }) => {
        state.seen.push(payload.index)
        if (payload.index > 0) write(state.all, payload.name ?? state.name)
      })
      const given = (index) => (name === 'valueOf' ? { index, name } : { index })
      const { all, seen } = mine(...[0, 1, -1, 2].map(given))
      expect([Object.entries(all), seen]).toEqual([[[name, expected]], [0, 1, -1, 2]])
    }
    expect(builtIns()).toEqual(before)
  })

  test('is not found in a lookup of what the action names', () => {
    const mine = storeOf({ admins: {}, allowed: [] }, ({ admins, allowed }, { payload }) => {
      const name = payload.toLowerCase()
      if (admins[name] || name in admins) allowed.push(name)
    })
    expect(mine('constructor', 'Constructor', '__proto__').allowed).toEqual([])
  })

  test.each([
    ['the state', (state) => state.owner],
    ['a row', (state) => state.rows.get(1)],
    ['hex in the action', (_, hex) => Buffer.from(hex, 'hex').toString()],
  ])('is not found in a lookup of a name from %s, while libraries still get it', (_, nameIn) => {
    for (const owner of NAMES) {
      const initial = {
        owner,
        rows: table([[1, owner]]),
        admins: {},
        sums: {},
        lists: {},
        terms: {},
      }
      const mine = storeOf(initial, (state, { payload }) => {
        const isSame = equal(state.terms, {})
        const name = nameIn(state, payload)
        const { admins, sums, lists } = state
        const found = [!!admins[name], name in admins, 1 + (sums[name] ?? 0)]
        state.seen = [isSame, ...found, (lists[name] ?? []).includes(1)]
      })
      expect(mine(Buffer.from(owner).toString('hex')).seen).toEqual([true, false, false, 1, false])
    }
  })

  test('is no key of an object that is copied, when it comes from the state', () => {
    const mine = storeOf({ owner: 'constructor', sums: {} }, (state) => {
      state.sums = { ...state.sums, [state.owner]: (state.sums[state.owner] ?? 0) + 1 }
    })
    expect(Object.entries(mine(0, 0).sums)).toEqual([['constructor', 2]])
  })

  test('gives each patch once, when its handler has to run again', () => {
    const { mine } = stage({ all: {}, rows: table() })
    const key = 'constructor'
    const patches = mine(
      ({ rows }) => rows.set(1, 1),
      ({ rows, all }, { because }) =>
        because('x', () => rows.set(2, (all[key] = (all[key] ?? 0) + 1))),
      ({ rows }) => rows.set(3, 3),
    )
    expect(patches.map(brief)).toEqual([
      'add app.rows.1 1',
      'add app.all.constructor 1 (x)',
      'add app.rows.2 1 (x)',
      'add app.rows.3 3',
    ])
  })

  test("hides none of the handler's own errors", () => {
    for (const error of [new Error('the same terms'), new TypeError('the same terms')]) {
      const refuseSame = ({ terms }) => {
        if (equal(terms, {})) throw error
      }
      expect(() => stage({ terms: {} }).mine(refuseSame)).toThrow(/the same terms/)
    }
  })
})

describe('an object that a handler gave to table()', () => {
  test.each([
    [
      'in a row',
      (state, rows) => state.users.set('bob', { rows }),
      ({ users }) => users.get('bob').rows,
    ],
    ['as a row', (state, rows) => state.users.set('bob', rows), ({ users }) => users.get('bob')],
    ['in a field', (state, rows) => (state.rows = rows), ({ rows }) => rows],
  ])('can still be changed, with the table %s', (_, put, find) => {
    const { mine, state, store } = stage({ users: table() })
    const before = store.getState()
    const patches = mine((state, { because }) => {
      const own = { n: 0, list: [] }
      const rows = table([['k', own]])
      put(state, rows)
      own.n += 5
      because('later', () => own.list.push(1))
      expect(rows.get('k').n).toBe(5)
    })
    expect(find(state()).get('k')).toEqual({ n: 5, list: [1] })
    expect(replay(before, patches)).toEqual(plain(store.getState()))
  })

  test('throws if it changes after its row was read', () => {
    const both = (state) => {
      const own = { n: 0 }
      state.rows = table([['k', own]])
      state.rows.get('k').n++
      own.n++
    }
    expect(() => stage({}).mine(both)).toThrow(/changed after its row was read/)
  })

  test('can be a shared default, or a row that is being copied', () => {
    const ZERO = { n: 0 }
    const { mine, state } = stage({ rows: table() })
    mine((state) => {
      state.fresh = table([
        [1, ZERO],
        [2, ZERO],
      ])
      state.fresh.get(1).n++
      state.copy = table(state.rows.set(1, { n: 0 }))
      state.rows.get(1).n++
    })
    expect([ZERO, ...state().fresh.values(), state().copy.get(1)].map(({ n }) => n)).toEqual([
      0, 1, 0, 0,
    ])
  })
})

test.each([
  ['a spread of {}', {}, (s) => ({ ...s, a: 1 })],
  ['a spread with a new key', { a: 1 }, (s) => ({ ...s, b: 1 })],
  ['a spread without its only key', { a: 1 }, ({ a: _, ...rest }) => rest],
  ['a frozen spread', {}, (s) => Object.freeze({ ...s, a: 1 })],
  ['a write and then a spread', { a: 1 }, (s) => s.a++ && { ...s, b: 1 }],
  ['an array with nothing left', [1], (s) => s.filter((item) => item > 1)],
  ['a new Map', new Map(), (s) => new Map(s).set(1, 1)],
  ['a new table', table(), (s) => table([...s, [1, 1]])],
])('refuses %s, returned as the new state', (_, initialState, handler) => {
  expect(() => stage(initialState).mine(handler)).toThrow(/returned a new state/)
})

test.each([
  ['a copy that it stores', { a: 1 }, (s) => (s.copy = { ...s })],
  ['a copy of what it has written', { a: 1 }, (s) => s.a++ && { ...s }],
  ['something else', {}, () => ({ logged: true })],
  ['a splice of nothing', [1], (s) => s.splice(1, 1)],
  ['a table that it stores', table(), (s) => s.set(1, table()).get(1)],
])('lets an arrow function return %s', (_, initialState, handler) => {
  expect(() => stage(initialState).mine(handler)).not.toThrow()
})

describe('a value that cannot be frozen', () => {
  const PLACES = [
    [(value) => ({ value }), (state) => state.value],
    [(value) => [value], (state) => state[0]],
    [(value) => table([[1, value]]), (state) => state.get(1)],
    [(value) => new Map([[1, value]]), (state) => state.get(1)],
    [(value) => new Set([value]), (state) => [...state][0]],
  ]
  test.each([
    ['bytes', () => new Uint8Array(2), (bytes) => (bytes[0] = 9)],
    ['a Buffer', () => Buffer.from('ab'), (buffer) => buffer.fill(0)],
    ['floats', () => new Float64Array(1), (floats) => (floats[0] = 0.5)],
    ['an ArrayBuffer', () => new ArrayBuffer(1), (buffer) => new DataView(buffer).setInt8(0, 1)],
    ['a Date', () => new Date(0), (date) => date.setUTCFullYear(2000)],
    ['a URL', () => new URL('https://example.com'), (url) => url.searchParams.set('a', 'b')],
    ['a RegExp', () => /a/g, (pattern) => pattern.test('a')],
  ])('is put back, with an error, if a handler changes it: %s', (_, make, change) => {
    for (const [wrap, find] of PLACES) {
      const value = make()
      const { mine, state } = stage(wrap(value))
      expect(() => mine(find, (state) => void change(find(state)))).toThrow(/changed in place/)
      expect(find(state())).toBe(value)
      expect([value, value.lastIndex]).toEqual([make(), make().lastIndex])
    }
  })

  test('can be replaced, and changed by the handler that made it', () => {
    const { mine, undo, state } = stage({ rows: table([[1, new Uint8Array(1)]]) })
    mine(({ rows }) => (rows.set(1, rows.get(1).slice()).get(1)[0] = 9))
    expect(state().rows.get(1)[0]).toBe(9)
    undo()
    expect(state().rows.get(1)[0]).toBe(0)
  })

  test('is refused if it cannot be backed up', () => {
    expect(() => stage({ seen: new WeakSet() }).mine(({ seen }) => seen.add({}))).toThrow(
      /WeakSet .* could not be undone/,
    )
  })

  test('is named by checkReducers, if it is a class instance', async () => {
    class Purse {
      coins = 0
    }
    for (const initialState of [{ purse: new Purse() }, {}]) {
      const pay = (state) => (state.purse ??= new Purse()).coins++
      const app = defineReducer({ initialState, on: { Pay: pay } })
      const error = await checkReducers({ reducers: { app }, actions: [{ type: 'Pay' }] }).catch(
        (error) => error,
      )
      expect(error.message).toMatch(/an instance of Purse in place, at state.app.purse/)
      expect(error.message).not.toMatch(/ignore/)
    }
  })
})

test("freezes an object that is a Map's key", () => {
  const { mine } = stage({ map: new Map() })
  mine(({ map }) => map.set({ n: 0 }, 1))
  expect(() => mine(({ map }) => [...map.keys()][0].n++)).toThrow(/read.only/)
})

test.each([Map, Set])('keeps a subclass of %o as a single value', (Base) => {
  class Own extends Base {
    label = 'mine'
  }
  const { mine, undo, state } = stage({ first: new Own(), rows: table() })
  mine((state) => state.rows.set(1, { own: new Own() }))
  mine(({ first, rows }) => expect([first.label, rows.get(1).own.label]).toEqual(['mine', 'mine']))
  expect(state().rows.get(1).own).toBeInstanceOf(Own)
  expect(() => mine(({ first }) => first.clear())).toThrow(/frozen/)
  undo()
  expect(() => stage(new Own())).toThrow(/initialState must be an object/)
})

test.each([
  ['JSON.stringify', JSON.stringify],
  ['a comparison', (rows) => _.isEqual(rows, table())],
])('gives the original of a row after %s of its table', (_, look) => {
  stage({ t: table([['a', { n: 1 }]]) }).mine((s) => {
    s.t.get('a').n = 2
    look(s.t)
    s.t.get('a').n = 3
    look(s.t)
    expect(original(s).t.get('a').n).toBe(1)
  })
})

test('gives later answers of why that no caller or listener has spoilt', () => {
  const { mine, store } = stage({ n: 0 })
  for (const patch of [...mine((state) => state.n++), ...store.why(['app', 'n'])]) {
    patch.path.shift()
    patch.value = 'spoilt'
  }
  expect(store.why(['app', 'n']).map(brief)).toEqual(['replace app.n 0 1'])
})

test('copies no entities for an adapter at the top of a slice', () => {
  const adapter = createEntityAdapter()
  const { mine } = stage(adapter.addMany(adapter.getInitialState(), [{ id: 'a' }]))
  const saved = vi.spyOn(ContainerDraft.prototype, 'saved')
  mine(..._.times(50, (id) => (state) => adapter.addOne(state, { id })))
  // Once for each container, at the end of the block.
  expect(saved).toHaveBeenCalledTimes(4)
  saved.mockRestore()
})

test.each([
  ['a Set', () => new Set(), (all, n) => all.add({ n })],
  ['a Map', () => new Map(), (all, n) => all.set({ n }, { n })],
])(
  'adds objects to %s without a copy for each action, and patches it whole',
  (_name, make, add) => {
    const { mine, state, store, chain, run } = stage({ all: make() }, { middleware: [] })
    const upTo = (count) => _.range(count).reduce(add, make())
    const contents = vi.spyOn(ContainerDraft.prototype, 'contents')
    chain.mine(_.times(20, (n) => run(({ all }) => add(all, n))))
    expect(contents).not.toHaveBeenCalled()
    contents.mockRestore()
    const patches = store.why([]).reverse()
    expect(
      patches.map(({ op, path, oldValue, value }) => [op, path, [...oldValue], [...value]]),
    ).toEqual(_.times(20, (n) => ['replace', ['app', 'all'], [...upTo(n)], [...upTo(n + 1)]]))
    mine(
      ({ all }) => add(all, 20),
      ({ all }) => [...all.values()][20].n++,
      ({ all }) => add(all, 22),
    )
    expect([...state().all.values()].slice(-3)).toEqual([{ n: 19 }, { n: 21 }, { n: 22 }])
  },
)
