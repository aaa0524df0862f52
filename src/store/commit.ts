// Commit: make a folded update the store's state, in one redux action. Nobody sees half a reorg.
//
//     dispatch ─▶ the user's middleware ─▶ gate ─▶ reducer ─▶ subscribers
//                                          moves    takes the
//                                          window   new state

import {
  applyMiddleware,
  compose,
  isAction,
  legacy_createStore,
  type Middleware,
  type Store,
  type StoreEnhancer,
} from 'redux'
import { UsageError } from '../core/errors.js'
import type { Action } from '../core/types.js'
import {
  CLOSED,
  type Commit,
  commitIn,
  HEAD_CHANGED,
  headChanged,
  SUBMIT,
  type SubmitAction,
  type Update,
} from './actions.js'
import { handlersOf } from './defineReducer.js'
import { type Internals, tell, withInternals } from './internals.js'
import { isolateSubscribers } from './subscribers.js'
import type { RootState } from './undoWindow.js'

export interface Committer {
  readonly redux: Store<RootState>
  /** If it throws, nothing has changed. Errors from after the change go to `report`. */
  commit(update: Update, report: (error: unknown) => void): void
}

export function createCommitter(
  internals: Internals,
  submitToSource: (action: Action) => unknown,
): Committer {
  const { settings, undoWindow, watchers } = internals
  const { reducers, middleware, enhancers, onError } = settings
  const subscribers = isolateSubscribers()
  /** The only commit that the gate lets through. */
  let expected: Commit | undefined

  function commit(update: Update, report: (error: unknown) => void): void {
    const current: Commit = Object.assign(update, { report })
    // The gate sets `finalized` when it moves the window.
    const hasPassedGate = (): boolean => current.finalized !== undefined
    expected = current
    try {
      // The action is { type, payload: { reverted, applied, commit } }, and `commitIn` reads the last.
      redux.dispatch(headChanged(current))
    } catch (error) {
      // A middleware threw. Before the gate that stops the change, and after it that is too late.
      if (!hasPassedGate()) throw error
      report(error)
    } finally {
      expected = undefined
    }
    if (!hasPassedGate()) {
      throw new UsageError(`a middleware held back ${HEAD_CHANGED}. Pass it to \`next\` at once.`)
    }
    for (const step of current.finalized ?? []) step.writes.discard()
  }

  /** The last middleware. It sees to it that the state changes only through blocks. */
  const gate: Middleware = () => (next) => (action) => {
    if (!isAction(action)) return next(action)
    if (action.type === HEAD_CHANGED) {
      const current = expected
      if (!current || commitIn(action) !== current)
        throw new UsageError(`only the store dispatches ${HEAD_CHANGED}. Move the source's head.`)
      expected = undefined
      current.finalized = undoWindow.move(
        current.reverted.length,
        current.applied,
        current.areFinal,
      )
      // Watchers are the library's own features, such as storage. Subscribers come after the reducer.
      tell(watchers, 'onCommit', current)
      return subscribers.notify(() => next(action), current.report)
    }
    if (action.type === SUBMIT) return submitToSource((action as SubmitAction).payload)
    if (action.type === CLOSED) return action
    if (reducers.some(([, reducer]) => handlersOf(reducer)?.on.has(action.type))) {
      throw new UsageError(
        `${action.type} changes state only once it is in a block. Send it to the source with ` +
          'store.dispatch(submit(action)).',
      )
    }
    return subscribers.notify(() => next(action), onError)
  }

  /** The user's reducers have run already, in the fold. Redux's own only swaps in their result. */
  const reducer = (state: RootState = undoWindow.getState(), action: unknown): RootState =>
    commitIn(action)?.state ?? state

  const enhancer = compose(
    applyMiddleware(...middleware.map((each) => withInternals(each, internals)), gate),
    subscribers.enhancer,
    ...enhancers,
  )
  const redux: Store<RootState> = legacy_createStore(reducer, enhancer as StoreEnhancer)
  return { redux, commit }
}
