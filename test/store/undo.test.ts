import { invertPatches, ReducerError, table } from 'chainfold'
import { expect, test, vi } from 'vitest'
import { thrownBy } from '../helpers/branches.js'
import { brief, plain, replay, stage } from '../helpers/staging.js'

test('undoes two writes to one key under two reasons', () => {
  const { mine, undo, state } = stage({ k: 0 })
  const patches = mine((draft, { because }) => {
    because('first', () => draft.k++)
    because('second', () => draft.k++)
  })
  expect(patches.map(brief)).toEqual(['replace app.k 0 1 (first)', 'replace app.k 1 2 (second)'])
  undo()
  expect(state()).toEqual({ k: 0 })
})

test('leaves a deleted key absent, not undefined, when its return is undone', () => {
  const { mine, undo, state } = stage({ object: {}, rows: table() })
  const set = ({ object, rows }) => {
    object.k = 1
    rows.set('k', 1)
  }
  mine(set)
  mine(({ object, rows }) => delete object.k && rows.delete('k'))
  mine(set)
  undo()
  expect(['k' in state().object, state().rows.has('k')]).toEqual([false, false])
})

test.each([
  ['edits a child and deletes its parent', (s) => s.parent.child.n++, (s) => delete s.parent],
  ['edits the last item and removes the first', (s) => s.list[2].n++, (s) => s.list.shift()],
  ['edits a row and deletes it', (s) => s.rows.get('a').n++, (s) => s.rows.delete('a')],
  ['adds and deletes a Map key', (s) => s.map.set('k', 1), (s) => s.map.delete('k')],
  ['adds and deletes a Set member', (s) => s.set.add('k'), (s) => s.set.delete('k')],
  ['adds and deletes a table key', (s) => s.rows.set('k', 1), (s) => s.rows.delete('k')],
])('restores the exact state after a block that %s', (_, first, second) => {
  const together = (draft) => {
    first(draft)
    second(draft)
  }
  for (const handlers of [[first, second], [together]]) {
    const { mine, undo, store } = stage({
      parent: { child: { n: 0 } },
      list: [{ n: 0 }, { n: 1 }, { n: 2 }],
      rows: table([['a', { n: 0 }]]),
      map: new Map(),
      set: new Set(),
    })
    const before = store.getState()
    const copy = plain(before)
    const patches = mine(...handlers)
    expect(replay(before, patches)).toStrictEqual(plain(store.getState()))
    expect(replay(store.getState(), invertPatches(patches))).toStrictEqual(copy)
    undo()
    expect(store.getState()).toBe(before)
    expect(plain(before)).toStrictEqual(copy)
  }
})

test('shows nothing of a reorg in which a third action throws, and recovers', () => {
  const { chain, store, run, mine, state } = stage({ n: 0, rows: table() })
  const write = (key) => (draft) => draft.rows.set(key, draft.n++)
  mine(write('old'))
  const [before, head, why] = [store.getState(), store.getHead(), store.why([])]
  const listener = vi.fn()
  store.subscribe(listener)
  const cause = new Error('boom')
  const failing = run((draft) => {
    draft.rows.set('half', 1)
    throw cause
  })

  const blocks = [[run(write('a'))], [run(write('b')), run(write('c')), failing]]
  const error = thrownBy(() => chain.reorg({ depth: 1, blocks }))
  const block = chain.getLastBlock()
  expect(error).toBeInstanceOf(ReducerError)
  expect(error).toMatchObject({ reducer: 'app', block, action: block.actions[2], cause })
  expect(store.getState()).toBe(before)
  expect([[...state().rows], store.getHead(), store.why([])]).toEqual([[['old', 0]], head, why])
  expect(listener).not.toHaveBeenCalled()

  chain.reorg({ depth: 1, blocks: [[]] })
  expect([...state().rows]).toEqual([['a', 0]])
})

test.each([
  ['plain state', (draft) => (key) => Object.assign(draft.object, { [key]: 1 }), 'object'],
  ['a table', (draft) => (key) => draft.rows.set(key, 1), 'rows'],
  ['a row', (draft) => (key) => Object.assign(draft.rows.get('r'), { [key]: 1 }), 'rows.r'],
  ['a nested table', (draft) => (key) => draft.object.inner.set(key, 1), 'object.inner'],
])('gives each write to %s its own reason, or none', (_, writerFor, path) => {
  const { mine } = stage({ object: { inner: table() }, rows: table([['r', {}]]) })
  const patches = mine((draft, { because }) => {
    const write = writerFor(draft)
    write('a')
    because('outer', { id: 1 }, () => {
      write('b')
      because('inner', () => write('c'))
      write('d')
    })
    write('e')
  })
  expect(patches.map(({ path, reason, meta }) => [path.join('.'), reason, meta])).toEqual([
    [`app.${path}.a`, undefined, undefined],
    [`app.${path}.b`, 'outer', { id: 1 }],
    [`app.${path}.c`, 'inner', undefined],
    [`app.${path}.d`, 'outer', { id: 1 }],
    [`app.${path}.e`, undefined, undefined],
  ])
})

test('keeps a row editable across because, and drops the label after a caught error', () => {
  const { mine } = stage({ rows: table([['r', { n: 0 }]]) })
  const patches = mine(({ rows }, { because }) => {
    const row = rows.get('r')
    expect(because('inside', () => ++row.n)).toBe(1)
    expect(() => because('failing', () => row.missing.n)).toThrow(TypeError)
    row.n++
  })
  expect(patches.map(brief)).toEqual([
    'replace app.rows.r.n 0 1 (inside)',
    'replace app.rows.r.n 1 2',
  ])
})

test.each(['constructor', 'toString', 'valueOf'])('treats the key %s as plain data', (key) => {
  const { mine, state } = stage({ users: {}, counts: {} })
  mine(({ users, counts }) => {
    users[key] ??= {}
    users[key].polluted = true
    counts[key] = (counts[key] ?? 0) + 1
  })
  expect(Object.entries(state().users)).toEqual([[key, { polluted: true }]])
  expect(Object.entries(state().counts)).toEqual([[key, 1]])
  expect({}[key].polluted).toBeUndefined()
})

test.each([
  ['the slice', (draft) => draft],
  ['an object', (draft) => draft.users],
  ['a row', (draft) => draft.rows.get('r')],
  ["a Map's value", (draft) => [...draft.map.values()][0]],
])('refuses the key __proto__ on %s, and pollutes nothing', (_, pick) => {
  const { mine } = stage({ users: {}, rows: table([['r', {}]]), map: new Map([['r', {}]]) })
  const key = '__proto__'
  const pollute = (draft) => {
    pick(draft)[key] ??= {}
    pick(draft)[key].polluted = true
  }
  expect(() => mine(pollute)).toThrow(/Use a table for such keys/)
  expect({}.polluted).toBeUndefined()
})

test('takes __proto__ as a table key and inside a payload, and ignores the type toString', () => {
  const { chain, mine, state } = stage({ rows: table() })
  mine(({ rows }) => rows.set('__proto__', JSON.parse('{"__proto__":{"polluted":true}}')))
  chain.mine([{ type: 'toString' }, { type: '__proto__' }, { type: 'constructor' }])
  expect(JSON.stringify(state())).toBe('{"rows":{"__proto__":{"__proto__":{"polluted":true}}}}')
  expect({}.polluted).toBeUndefined()
})

test('keeps the identity of every part that did not change', () => {
  const { mine, store, state } = stage({
    n: 0,
    other: { list: [1], inner: table([['k', 1]]) },
    rows: table([
      ['a', { n: 0, tags: [] }],
      ['b', { n: 0 }],
    ]),
  })
  const [root, before] = [store.getState(), state()]
  mine((draft) => {
    draft.rows.set('b', { n: draft.rows.get('a').n })
    draft.other.inner.set('k', draft.other.inner.get('k'))
    draft.other.list = [1]
  })
  expect(store.getState()).toBe(root)

  mine((draft) => draft.rows.get('a').n++ + draft.n++ + draft.other.inner.size)
  expect(state().other).toBe(before.other)
  expect(state().rows.get('b')).toBe(before.rows.get('b'))
  expect(state().rows.get('a').tags).toBe(before.rows.get('a').tags)
  expect([before.rows.get('a').n, state().rows.get('a').n]).toEqual([0, 1])
})
