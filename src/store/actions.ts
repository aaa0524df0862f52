import { isObject } from '../core/checks.js'
import type { Action, HeadChange } from '../core/types.js'
import type { RootState, Step } from './undoWindow.js'

export const HEAD_CHANGED = 'chainfold/headChanged'
export const SUBMIT = 'chainfold/submit'
/** Tells middleware to let go of what it holds. It reaches no reducer and no subscriber. */
export const CLOSED = 'chainfold/closed'

// Redux wants its actions to be type aliases, which interfaces would not satisfy.
/** What `submit` makes. */
export type SubmitAction = { type: typeof SUBMIT; payload: Action }

/** The one redux action that changes a store's state. */
export type HeadChangedAction = { type: typeof HEAD_CHANGED; payload: HeadChange }

/**
 * The redux action that sends a transaction to a store's source.
 *
 * @example
 * const transaction = store.dispatch(submit({ type: 'Transfer', payload }))
 */
export const submit = (action: Action): SubmitAction => ({ type: SUBMIT, payload: action })

/** A head change that has been folded, and only needs committing. */
export interface Update {
  readonly state: RootState
  /** Newest first. */
  readonly reverted: readonly Step[]
  readonly applied: readonly Step[]
  readonly areFinal: boolean
}

/** An update on its way through redux. */
export interface Commit extends Update {
  /** The steps that it pushed out of the undo window. Undefined until the window has moved. */
  finalized?: readonly Step[]
  /** Takes a listener's error, which must not stop the other listeners. */
  report(error: unknown): void
}

/** `payload.commit` is not enumerable, so that loggers show just the blocks. */
export function headChanged(commit: Commit): HeadChangedAction {
  const payload = { reverted: blocksOf(commit.reverted), applied: blocksOf(commit.applied) }
  return {
    type: HEAD_CHANGED,
    payload: Object.defineProperty(payload, 'commit', { value: commit }),
  }
}

export function commitIn(action: unknown): Commit | undefined {
  if (!isObject(action) || action.type !== HEAD_CHANGED) return undefined
  return (action.payload as { commit?: Commit } | undefined)?.commit
}

const blocksOf = (steps: readonly Step[]): HeadChange['applied'] => steps.map((step) => step.block)
