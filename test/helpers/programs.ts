// Random reducer programs. One seed gives the same steps on drafts, on plain data and on any release.
import { createHash } from 'node:crypto'
import { createRandom } from '../../src/core/random.js'

const KEYS = ['b', 'a', 'c', '7', '2']
const TABLE_KEYS = ['b', 'a', 7, 2n]
const BLOCKS = 4

/** What stands for a table in the model. */
class PlainTable extends Map {
  *[Symbol.iterator]() {
    for (const key of [2n, 7, 'a', 'b']) if (this.has(key)) yield [key, this.get(key)]
  }
}

const isContainer = (value) => typeof value === 'object' && value !== null
// Asking the slice for `toJSON` is a read of something other than its tables, and changes the order
// of patches. So there are two ways to ask, and the patches of both are pinned.
const BY_READING = (value) => typeof value.toJSON === 'function'
const BY_PROTOTYPE = (value) => 'toJSON' in Object.getPrototypeOf(value)
let hasToJson = BY_READING
const isTable = (value) => value instanceof PlainTable || hasToJson(value)
const isKeyed = (value) => value instanceof Map || isTable(value)

function drawFrom(seed, table) {
  const random = createRandom(seed)
  const below = (limit) => Math.floor(random() * limit)
  const pick = (list) => list[below(list.length)]
  const some = (keys, depth) => keys.filter(() => below(2)).map((key) => [key, value(depth - 1)])
  const object = (depth) => Object.fromEntries(some(KEYS, depth))
  const rows = (depth) => table(some(TABLE_KEYS, depth))
  const list = (depth) => some(KEYS, depth).map(([, item]) => item)
  const map = (depth) => new Map(some(KEYS, depth))
  const set = () => new Set(KEYS.filter(() => below(2)))
  const container = (depth) =>
    pick([object, object, object, rows, rows, list, list, map, set])(depth)
  const value = (depth) =>
    depth > 0 && below(3) ? container(depth) : pick([0, 1, 2, 3n, 'x', null, undefined])
  return { below, pick, value, container, object, rows }
}

function initialState(seed, table) {
  const { below, value, container, rows } = drawFrom(`state ${seed}`, table)
  if (below(6) === 0) return container(3)
  return { b: rows(3), a: rows(2), c: container(3), 7: value(2) }
}

/** Takes a few steps on `state`, and gives what it read on the way. */
function act(seed, state, table, because) {
  const { below, pick, value, object } = drawFrom(seed, table)
  const held = []
  const seen = []
  // A second one could close a cycle.
  let hasAlias = false

  function keyIn(at) {
    if (Array.isArray(at)) return below(at.length + 1)
    if (at === state && !isTable(at) && below(2)) return pick(['a', 'b'])
    return pick(isTable(at) ? TABLE_KEYS : KEYS)
  }
  const read = (at, key) => (isKeyed(at) ? at.get(key) : at[key])
  const write = (at, key, child) => (isKeyed(at) ? at.set(key, child) : Reflect.set(at, key, child))
  function descend(from, levels) {
    if (levels === 0 || from instanceof Set) return from
    const child = read(from, keyIn(from))
    return isContainer(child) ? descend(child, levels - 1) : from
  }
  function hold(child) {
    if (isContainer(child)) held.push(child)
    return child
  }

  const anywhere = [
    (at, key) => write(at, key, value(0)),
    (at, key) => write(at, key, value(0)),
    (at, key) => write(at, key, hold(value(2))),
    (at, key) => hold(read(at, key)),
    (at, key) => (isKeyed(at) ? at.delete(key) : Array.isArray(at) ? at.pop() : delete at[key]),
    (at, key) => {
      const row = read(at, key) ?? object(1)
      if (isContainer(row)) step(row)
      write(at, key, hold(row))
    },
    (at, key) => {
      const row = read(at, key)
      if (!isContainer(row) || isKeyed(row) || row instanceof Set) return
      write(at, key, hold(Array.isArray(row) ? [...row, value(1)] : { ...row, c: value(1) }))
    },
    (at, key) => {
      if (hasAlias) return
      hasAlias = true
      const source = descend(at, 1 + below(2))
      if (source !== at) write(at, key, hold(source))
    },
    (at) => seen.push(isKeyed(at) ? [at.size, [...at].map(([key]) => key)] : Object.keys(at)),
  ]
  const onLists = [
    (list) => list.push(hold(value(1))),
    (list) => hold(list.shift()),
    (list) => list.unshift(value(1)),
    (list) => list.reverse(),
    (list) => list.splice(below(3), below(3), value(1)),
    (list) => {
      const [from, to] = [list.length, below(list.length + 3)]
      list.length = to
      list.fill(undefined, from)
    },
  ]
  const onSets = [
    (set) => set.add(pick(KEYS)),
    (set) => set.delete(pick(KEYS)),
    (set) => below(4) || set.clear(),
    (set) => seen.push([set.size, ...set]),
  ]

  function step(at) {
    if (at instanceof Set) pick(onSets)(at)
    else if (Array.isArray(at) && below(2)) pick(onLists)(at)
    else pick(anywhere)(at, keyIn(at))
  }
  function steps(count, depth) {
    for (let left = count; left > 0; left--) {
      if (depth < 2 && below(6) === 0) because(`reason ${left}`, () => steps(below(4), depth + 1))
      else step(held.length > 0 && below(3) === 0 ? pick(held) : descend(state, below(5)))
    }
  }
  steps(1 + below(8), 0)
  return seen
}

/** Text that shows the order of keys and the kind of every value. */
export function spell(value) {
  if (!isContainer(value)) return `${typeof value} ${String(value)}`
  const entries =
    value instanceof Set
      ? [...value.entries()]
      : isKeyed(value)
        ? [...value]
        : Object.entries(value)
  const kind = isTable(value) ? 'table' : value.constructor.name
  return `${kind}(${entries.map(([key, child]) => `${spell(key)}: ${spell(child)}`).join(', ')})`
}

/** A copy in which no part is shared, as it is in a state between two actions. */
function unshared(value) {
  if (!isContainer(value)) return value
  if (value instanceof Set) return new Set(value)
  if (Array.isArray(value)) return value.map(unshared)
  const copy = ([key, child]) => [key, unshared(child)]
  if (value instanceof Map) return new value.constructor([...value].map(copy))
  return Object.fromEntries(Object.entries(value).map(copy))
}

const blocksOf = (seed) =>
  Array.from({ length: BLOCKS }, (_, block) =>
    Array.from({ length: 1 + ((seed + block) % 5) }, (_, action) => `${seed} ${block} ${action}`),
  )

/** The state after each block, and what the handlers read, on plain data. */
export function runModel(seed) {
  const table = (entries) => new PlainTable(entries)
  let state = initialState(seed, table)
  const seen = []
  const states = blocksOf(seed).map((actions) => {
    for (const action of actions) {
      state = unshared(state)
      seen.push(act(action, state, table, (_, write) => write()))
    }
    return spell(state)
  })
  return { states, seen }
}

/** The same in a store of `library`, with the patches of each block. */
export function runProgram(
  seed,
  { createChain, createStore, defineReducer, table },
  keepsToTables,
) {
  hasToJson = keepsToTables ? BY_PROTOTYPE : BY_READING
  const seen = []
  const app = defineReducer({
    initialState: initialState(seed, table),
    on: {
      Act(state, { payload }, { because }) {
        seen.push(act(payload, state, table, because))
      },
    },
  })
  const chain = createChain({ difficulty: 0 })
  const store = createStore({ source: chain, reducers: { app } })
  const states = [store.getState()]
  for (const actions of blocksOf(seed)) {
    chain.mine(actions.map((payload) => ({ type: 'Act', payload })))
    states.push(store.getState())
  }
  return { states, seen, patches: store.why([]).reverse() }
}

export const spellPatch = ({ action, reason, op, path, oldValue, value }) =>
  [action.payload, reason, op, spell(path), spell(oldValue), spell(value)].join(' | ')

export const digestOf = (patches) =>
  createHash('sha256').update(patches.map(spellPatch).join('\n')).digest('hex').slice(0, 8)
