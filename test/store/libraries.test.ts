// Handlers that go through other people's code, beside the same handlers on plain data.
import { inspect, isDeepStrictEqual, types } from 'node:util'
import * as newest from '@reduxjs/toolkit'
import equal from 'fast-deep-equal'
import _ from 'lodash'
import * as older from 'toolkit-2.5'
import { expect, test } from 'vitest'
import { createRandom } from '../../src/core/random.js'
import { spell } from '../helpers/programs.js'
import { plain, replay, stage } from '../helpers/staging.js'

const KEYS = ['a', 'b', 'c']

function drawFrom(seed) {
  const random = createRandom(seed)
  const pick = (list) => list[Math.floor(random() * list.length)]
  const some = (depth) => KEYS.filter(() => random() < 0.7).map((key) => [key, value(depth - 1)])
  const object = (depth) => Object.fromEntries(some(depth))
  const list = (depth) => some(depth).map(([, item]) => item)
  const KINDS = [
    object,
    object,
    list,
    (depth) => new Map(some(depth)),
    (depth) => new Set(list(depth)),
  ]
  const value = (depth) =>
    depth > 0 && random() < 0.7 ? pick(KINDS)(depth) : pick([0, 1, 'x', null])
  return { pick, value, object, random }
}

const childrenOf = (at) =>
  (at instanceof Map || at instanceof Set ? [...at.values()] : Object.values(at)).filter(_.isObject)

/** Each gets two containers of the state, and a copy of the first. */
const READS = [
  (a, b, copy) => [equal(a, b), equal(a, copy), equal(copy, a)],
  (a, b, copy) => [_.isEqual(a, b), _.isEqual(a, copy), _.isEqual(copy, a), _.isMatch(a, b)],
  (a, b, copy) => [isDeepStrictEqual(a, b), isDeepStrictEqual(a, copy), isDeepStrictEqual(copy, a)],
  (a) => [types.isMap(a), types.isSet(a), _.isMap(a), _.isSet(a), _.isPlainObject(a), _.isArray(a)],
  (a) => [
    _.size(a),
    _.isEmpty(a),
    _.toPairs(a),
    _.toArray(a),
    _.keysIn(a),
    _.get(a, 'a.b'),
    _.has(a, 'a'),
  ],
  (a) => [_.clone(a), _.cloneDeep(a), _.omit(a, 'a'), _.pick(a, 'b'), _.flattenDeep([a])],
  (a) => [
    JSON.stringify(a),
    `${a}`,
    inspect(a, { depth: null, breakLength: Infinity, compact: true }),
  ],
  ...[newest, older].map(({ current, isDraft, isPlainObject }) => (a) => [
    isDraft(a) ? current(a) : a,
    isPlainObject(a),
  ]),
]

const WRITES = [
  (at, { pick, value }) =>
    at instanceof Set ? at.add(value(1)) : at instanceof Map ? at.set(pick(KEYS), value(2)) : 0,
  (at, { pick }) => (at instanceof Set || at instanceof Map) && at.delete(pick([...at.keys()])),
  (at, { pick, value }) => _.isPlainObject(at) && _.set(at, pick(KEYS), value(2)),
  (at, { pick }) => _.isPlainObject(at) && _.unset(at, pick(KEYS)),
  (at, { pick }) => _.isPlainObject(at) && _.update(at, pick(KEYS), _.cloneDeep),
  (at, { value }) => _.isPlainObject(at) && _.merge(at, { d: { e: value(0), f: [value(0)] } }),
  (at, { object }) => _.isPlainObject(at) && _.defaults(at, object(2)),
  (at) => _.isArray(at) && _.pull(at, 0, 'x'),
  (at) => _.isArray(at) && _.remove(at, _.isPlainObject),
  (at, { value }) => _.isArray(at) && _.reverse(at).push(value(2)),
]

function callAdapter({ createEntityAdapter, isDraft }, state, { pick, random }) {
  const adapter = createEntityAdapter({ sortComparer: pick([false, (a, b) => a.n - b.n]) })
  const item = () => ({ id: pick(KEYS), n: random() })
  const [name, argument] = pick([
    ['addOne', item()],
    ['setOne', item()],
    ['upsertMany', [item()]],
    ['updateOne', { id: pick(KEYS), changes: { n: random() } }],
    ['removeOne', pick(KEYS)],
  ])
  const result = adapter[name](state.items, argument)
  if (!isDraft(result)) state.items = structuredClone(result)
}

function act(seed, state) {
  const draw = drawFrom(seed)
  const { pick, random } = draw
  const descend = (at) => (random() < 0.3 ? at : descend(pick(childrenOf(at)) ?? at))
  return _.times(4, () => {
    if (random() < 0.3) callAdapter(pick([newest, older]), state, draw)
    pick(WRITES)(descend(state.tree), draw)
    const [a, b] = [descend(state.tree), descend(state.tree)]
    return spell(pick(READS)(a, b, _.cloneDeep(a)))
  })
}

test('lodash, fast-deep-equal, node:util and Redux Toolkit find in a handler what they find in plain data', () => {
  for (let seed = 0; seed < 400; seed++) {
    const initial = () => ({ tree: drawFrom(seed).object(4), items: { ids: [], entities: {} } })
    const model = initial()
    const { mine, store, state, undo } = stage(initial())
    for (let block = 0; block < 3; block++) {
      const actions = _.times(3, (action) => `${seed} ${block} ${action}`)
      const [before, seen] = [store.getState(), new Map()]
      const patches = mine(
        ...actions.map((action) => (state) => seen.set(action, act(action, state))),
      )
      expect([...seen.values()], `seed ${seed}`).toEqual(
        actions.map((action) => act(action, model)),
      )
      expect(spell(state()), `seed ${seed}`).toBe(spell(model))
      expect(replay(before, patches), `seed ${seed}`).toEqual(plain(store.getState()))
    }
    undo(3)
    expect(spell(state())).toBe(spell(initial()))
  }
})
