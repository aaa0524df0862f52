import { createChain, createStore, defineReducer, eventEmitterMiddleware } from 'chainfold'
import mitt from 'mitt'

/** A store on a chain, where each action of a block runs one function as its handler. */
export function stage(initialState, options = {}) {
  const handlers = []
  const chain = createChain({ difficulty: 0 })
  const events = mitt()
  const app = defineReducer({
    initialState,
    on: { Run: (state, { payload }, context) => handlers[payload](state, context) },
  })
  const middleware = [eventEmitterMiddleware(events)]
  const store = createStore({ source: chain, reducers: { app }, middleware, ...options })
  const run = (handler) => ({ type: 'Run', payload: handlers.push(handler) - 1 })
  let patches = []
  events.on('blockApplied', (event) => {
    patches = event.patches
  })
  return {
    chain,
    store,
    run,
    state: () => store.getState().app,
    /** Mines one block, and gives its patches. */
    mine(...blockHandlers) {
      chain.mine(blockHandlers.map(run))
      return patches
    },
    undo: (depth = 1) => chain.reorg({ depth, blocks: [] }),
  }
}

/** A patch as `replace app.k 0 1 (reason)`. */
export const brief = (patch) =>
  [
    patch.op,
    patch.path.join('.'),
    ...('oldValue' in patch ? [String(patch.oldValue)] : []),
    ...('value' in patch ? [String(patch.value)] : []),
    ...('reason' in patch ? [`(${patch.reason})`] : []),
  ].join(' ')

/** A mutable deep copy with Maps for tables. */
export function plain(value) {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value
  if (Array.isArray(value)) return value.map(plain)
  if (value instanceof Set) return new Set(value)
  if (Symbol.iterator in value) return new Map([...value].map(([key, row]) => [key, plain(row)]))
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, plain(child)]))
}

/** Plays patches on a plain copy of a state. */
export function replay(state, patches) {
  const root = plain(state)
  for (const { op, path, value } of patches) {
    const key = path.at(-1)
    const parent = path
      .slice(0, -1)
      .reduce((at, k) => (at instanceof Map ? at.get(k) : at[k]), root)
    if (parent instanceof Set) op === 'add' ? parent.add(key) : parent.delete(key)
    else if (parent instanceof Map)
      op === 'remove' ? parent.delete(key) : parent.set(key, plain(value))
    else if (Array.isArray(parent)) {
      parent.splice(key, op === 'add' ? 0 : 1, ...(op === 'remove' ? [] : [plain(value)]))
    } else if (op === 'remove') delete parent[key]
    else parent[key] = plain(value)
  }
  return root
}
