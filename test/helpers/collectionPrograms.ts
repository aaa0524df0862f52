// Random reducer programs on Sets of objects and Maps with object keys, which are patched whole.
import { createHash } from 'node:crypto'
import { createRandom } from '../../src/core/random.js'
import { spell, spellPatch } from './programs.js'

function act(state, seed, because, seen) {
  const random = createRandom(seed)
  const below = (limit) => Math.floor(random() * limit)
  const pick = (list) => list[below(list.length)]
  const set = () => pick([() => state.set, () => state.rows.get(1), () => state.rows.get(2).set])()
  const bump = (row) => typeof row === 'object' && row.n++
  const adds = [
    () => set().add({ n: below(3) }),
    () => set().add(below(3)),
    () => set().add(state.row),
    (own = { n: 0 }) => set().add(own) && own.n++,
    () => state.map.set({ key: below(3) }, { n: 1 }),
    () => state.map.set(below(3), { n: below(2) }),
  ]
  const steps = [
    ...adds,
    (from = set()) => from.delete(pick([...from])),
    () => below(5) || set().clear(),
    () => state.map.delete(below(3)),
    () => bump(pick([state.row, ...set()])),
    () => bump(state.map.get(below(3))),
    () => state.keyed.set(pick(['a', 'b']), state.row),
    () => bump(state.keyed.get('b')),
    () => state.rows.set(1, state.rows.get(1)),
    () => because('reason', () => pick(steps)()),
    () => seen.push(set().size, set().has(below(3))),
    () => seen.push([...state.map.values()].map(({ n }) => n)),
    () => seen.push(JSON.stringify(state.rows)),
  ]
  for (let left = below(3); left >= 0; left--) pick(below(2) ? steps : adds)()
}

/** Of the states, the patches, and what the handlers read, in a store of `library`. */
export function digestOfCollections(seed, { createChain, createStore, defineReducer, table }) {
  const seen = []
  const rows = table([
    [1, new Set([{ n: 0 }])],
    [2, { set: new Set() }],
  ])
  const app = defineReducer({
    initialState: { set: new Set(), map: new Map(), keyed: new Map(), row: { n: 0 }, rows },
    on: { Act: (state, { payload }, { because }) => act(state, payload, because, seen) },
  })
  const chain = createChain({ difficulty: 0 })
  const store = createStore({ source: chain, reducers: { app } })
  const states = [0, 1, 2, 3].map((block) => {
    chain.mine([0, 1, 2, 3, 4].map((at) => ({ type: 'Act', payload: `${seed} ${block} ${at}` })))
    return store.getState()
  })
  const lines = [...states.map(spell), ...seen, ...store.why([]).map(spellPatch)]
  return createHash('sha256').update(lines.join('\n')).digest('hex').slice(0, 8)
}
