import { freeze } from 'immer'
import { UsageError } from '../../core/errors.js'
import type { Action } from '../../core/types.js'
import type { AnyHandler, HandlerContext } from './types.js'

// The library's one module variable. `table()` takes no context, so this is the only way for it to
// know that a handler is calling. Handlers are synchronous, so it is empty between calls, and
// carries nothing from one store to another.
let currentAction: Action | undefined

export const isInHandler = (): boolean => currentAction !== undefined

export function runHandler(
  handler: AnyHandler,
  state: unknown,
  action: Action,
  context: HandlerContext,
): unknown {
  const outer = currentAction
  currentAction = action
  try {
    return handler(state, action, context)
  } finally {
    currentAction = outer
  }
}

/**
 * Called before a handler can put an object in the state. If that object is the payload, editing it
 * there must not edit the source's block. Freezing every block instead costs a third more time.
 */
export const protectAction = (): void => void freeze(currentAction, true)

export const readonlyError = (): UsageError =>
  new UsageError(
    'state is read-only here. Write to it in a handler of defineReducer, through the state that ' +
      'the handler is given.',
  )

export function checkInHandler(): void {
  if (!isInHandler()) throw readonlyError()
}
