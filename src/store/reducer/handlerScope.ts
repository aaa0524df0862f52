import { UsageError } from '../../core/errors.js'

// The library's one module variable. `table()` takes no context, so this is the only way for it to
// know that a handler is calling. Handlers are synchronous, so it is false between calls, and
// carries nothing from one store to another.
let inHandler = false

export const isInHandler = (): boolean => inHandler

export function runAsHandler<T>(run: () => T): T {
  const before = inHandler
  inHandler = true
  try {
    return run()
  } finally {
    inHandler = before
  }
}

export const readonlyError = (): UsageError =>
  new UsageError(
    'state is read-only here. Write to it in a handler of defineReducer, through the state that ' +
      'the handler is given.',
  )

export function checkInHandler(): void {
  if (!inHandler) throw readonlyError()
}
