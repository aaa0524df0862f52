import { UsageError } from '../core/errors.js'
import { observableKey, observeState } from '../core/observeState.js'
import type { Action, Source } from '../core/types.js'
import { why } from '../state/surface.js'
import { CLOSED } from './actions.js'
import { createFollower } from './follow/follower.js'
import { INTERNALS, type Internals, tell } from './internals.js'
import { readStoreOptions } from './options.js'
import { initialStateOf } from './reducer/foldBlock.js'
import { createReduxStore } from './reduxStore.js'
import type { Reducers, StateOf, Store, StoreOptions } from './types.js'
import { createUndoWindow } from './undoWindow.js'

/**
 * Creates a redux store that folds a source's blocks into state, and undoes them on a fork. It
 * follows a chain at once and synchronously. Any other source waits for `sync()` or `start()`.
 *
 * @example
 * const store = createStore({ source: createChain(), reducers: { token } })
 */
export function createStore<R extends Reducers, S extends Source>(
  options: StoreOptions<R, S>,
): Store<StateOf<R>, S> {
  const settings = readStoreOptions(options as unknown as StoreOptions)
  const undoWindow = createUndoWindow(initialStateOf(settings.reducers), settings.finality)
  const internals = { settings, undoWindow, watchers: new Set() } as Internals
  return assembleStore(internals) as Store<StateOf<R>, S>
}

/** Makes a store around an undo window, which may have come from storage. */
export function assembleStore(internals: Internals): Store {
  const { settings, undoWindow } = internals
  const { source } = settings
  const tellClosed = (): unknown => tell(internals, 'onClose')
  const { store, commit } = closingOnError(
    () => createReduxStore(internals, submitToSource),
    tellClosed,
  )
  const follower = createFollower(internals, commit)
  let isClosed = false

  /** The caller never gets this store, and so could not close it. */
  function closingOnError<T>(setUp: () => T, end: () => void): T {
    try {
      return setUp()
    } catch (error) {
      end()
      throw error
    }
  }

  function checkOpen(): void {
    if (isClosed) throw new UsageError('this store is closed. Create another store.')
  }

  function submitToSource(action: Action): unknown {
    checkOpen()
    if (!source.submit)
      throw new UsageError('this source cannot send transactions. Give it a `submit` method.')
    const result = source.submit(action)
    tell(internals, 'onSubmit', result)
    return result
  }

  function close(): void {
    if (isClosed) return
    isClosed = true
    follower.stop()
    follower.cancelSyncs()
    tellClosed()
    store.dispatch({ type: CLOSED })
  }

  internals.store = {
    ...store,
    [INTERNALS]: internals,
    [observableKey()]: () => observeState(internals),
    replaceReducer() {
      throw new UsageError('new reducers must see every block again. Create another store.')
    },
    getHead: undoWindow.getHead,
    why: (path) => why(undoWindow.steps, undoWindow.getState(), path),
    async sync() {
      checkOpen()
      await follower.sync()
      await Promise.all(tell(internals, 'onSync'))
    },
    start() {
      checkOpen()
      follower.start()
    },
    stop: follower.stop,
    getStatus: () => ({ ...follower.getStatus(), ...(isClosed && { phase: 'closed' }) }),
    close,
  } as Store

  if (settings.isChain) closingOnError(follower.start, close)
  return internals.store
}
