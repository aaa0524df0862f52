import { freeze } from 'immer'
import { UsageError } from '../../core/errors.js'
import type { Action } from '../../core/types.js'
import type { AnyHandler, HandlerContext } from './types.js'

/** One call of a handler. */
export interface Scope {
  action: Action
  /** The objects that it has put in the state. */
  readonly stored: object[]
}

// The library's one module variable. `table()` takes no context, so this is the only way for it to
// know that a handler is calling. Handlers are synchronous, so it is empty between calls, and
// carries nothing from one store to another.
let running: Scope | undefined

export const isInHandler = (): boolean => running !== undefined

export function runHandler(
  handler: AnyHandler,
  state: unknown,
  scope: Scope,
  context: HandlerContext,
): unknown {
  const outer = running
  running = scope
  try {
    return handler(state, scope.action, context)
  } finally {
    running = outer
  }
}

/**
 * Called when a handler puts an object in the state. It may be the payload, and editing it there
 * must not edit the source's block, so this is when the action is frozen. Freezing every action up
 * front was measured to cost a third more time.
 */
export function noteStored(value: object): void {
  freeze(running?.action, true)
  running?.stored.push(value)
}

/** A stored object may be a shared default. Changed again, it would carry writes past an undo. */
export function freezeStored({ stored }: Scope): void {
  while (stored.length > 0) freeze(stored.pop(), true)
}

export const readonlyError = (): UsageError =>
  new UsageError('state is read-only here. Write through the state that a handler is given.')

export function checkInHandler(): void {
  if (!isInHandler()) throw readonlyError()
}
