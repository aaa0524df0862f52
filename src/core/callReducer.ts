import { isThenable } from './checks.js'
import { UsageError } from './errors.js'
import { freezeDeep } from './freezeDeep.js'
import { createSeam } from './seam.js'
import type { Action, AnyReducer } from './types.js'

export const ASYNC_ADVICE = 'Undo would miss its late writes, so fetch data in the source.'

/** What `defineReducer` adds: handlers for a store, and `onBlock` as a reducer for a chain's contract. */
export const reducerSeam = /* @__PURE__ */ createSeam<{
  readonly handlers: object
  readonly endBlock?: AnyReducer
}>('reducer')

/** Runs an ordinary redux reducer on one action, for a store or for a chain's contract. */
export function callReducer(
  reducer: AnyReducer,
  state: unknown,
  action: Action,
  block?: object,
): unknown {
  const next = reducer(state as never, asStandardAction(action) as never, block as never)
  refuseAsync(next, 'a reducer')
  if (next === undefined) {
    throw new UsageError('a reducer returned undefined. Return its state, or its initial state.')
  }
  // A reducer that changed its state in place would also change the states kept for undo.
  return freezeDeep(next, state)
}

/**
 * Redux Toolkit's entity adapters take an action with a key such as `hash` for a bare entity, and
 * store it whole. So the other fields stay readable, but are not enumerable.
 */
function asStandardAction(action: Action): Action {
  const standard = { ...action }
  for (const key of Object.keys(action)) {
    Object.defineProperty(standard, key, { enumerable: /^(type|payload|meta|error)$/.test(key) })
  }
  return Object.freeze(standard)
}

export function refuseAsync(returned: unknown, who: string): unknown {
  if (!isThenable(returned)) return returned
  // Its late writes will throw too. That would end the process, and say less than this error does.
  returned.then(undefined, () => {})
  throw new UsageError(`${who} returned a promise. ${ASYNC_ADVICE}`)
}
