import { check } from '../core/checks.js'
import { findInternals, type Internals } from '../store/surface.js'
import { checkConfirmations } from './windowCopy.js'

/** A state that can be read and listened to: a store, or a tracker's `optimistic`. */
export interface View<State> {
  getState(): State
  subscribe(listener: () => void): () => void
}

/** A view that can close before its store has a method under this key. It works as `subscribe` does. */
export const ON_CLOSE = Symbol.for('chainfold.onClose')

export const onCloseOf = (view: object, listener: () => void): (() => void) =>
  (view as { [ON_CLOSE]?: View<unknown>['subscribe'] })[ON_CLOSE]?.(listener) ?? (() => {})

export interface SelectOptions {
  /** Read the store's state as of so many confirmations. */
  confirmations?: number
}

export function internalsOfView(view: unknown): Internals {
  const internals = findInternals(view)
  check(internals !== undefined, 'the first argument', "a store, or a tracker's `optimistic`", view)
  return internals
}

/** The view itself, or its store's state with so many confirmations. Nothing pending has any. */
export function withConfirmations<State>(view: View<State>, confirmations = 0): View<State> {
  const { store, undoWindow, settings } = internalsOfView(view)
  checkConfirmations(confirmations, settings.finality)
  if (confirmations === 0) return view
  return {
    getState: () => undoWindow.getState(confirmations - 1) as State,
    subscribe: store.subscribe,
  }
}
