import { createChain, createStore, defineReducer } from 'chainfold'
import { type GrowthCase, makeTips } from './common.js'

const tipped = defineReducer({
  initialState: new Set<unknown>(),
  on: { Tip: (all, { payload }) => all.add(payload) },
})

export const handlerCases: GrowthCase[] = [
  {
    name: 'Actions of one block that each add an object to a Set',
    size: 300,
    prepare(size) {
      const source = createChain({ difficulty: 0 })
      source.mine(makeTips(size))
      return () => createStore({ source, reducers: { tipped } }).getState().tipped.size
    },
  },
]
