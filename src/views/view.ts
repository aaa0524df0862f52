import { check } from '../core/checks.js'
import { storeSeam } from '../store/surface.js'
import { checkConfirmations } from './windowCopy.js'

/** A state that can be read and listened to: a store, or a tracker's `optimistic`. */
export interface View<State> {
  getState(): State
  subscribe(listener: () => void): () => void
}

export interface SelectOptions {
  /** Read the store's state as of so many confirmations. */
  confirmations?: number
}

export function insideOf(view: unknown): NonNullable<ReturnType<typeof storeSeam.find>> {
  const inside = storeSeam.find(view)
  check(inside !== undefined, 'the first argument', "a store, or a tracker's `optimistic`", view)
  return inside
}

/** The view itself, or its store's state with so many confirmations. Nothing pending has any. */
export function withConfirmations<State>(view: View<State>, confirmations = 0): View<State> {
  const { store = view, internals } = insideOf(view)
  checkConfirmations(confirmations, internals.settings.finality)
  if (confirmations === 0) return view
  return {
    getState: () => internals.undoWindow.getState(confirmations - 1) as State,
    subscribe: store.subscribe,
  }
}
