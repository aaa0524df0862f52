// A store follows its source in three steps: plan (walk.ts), fold (fold.ts) and commit (commit.ts).

import { UsageError } from '../core/errors.js'
import { observableKey, observeState } from '../core/observeState.js'
import type { Action, Source } from '../core/types.js'
import { why } from '../state/surface.js'
import { CLOSED } from './actions.js'
import { createCommitter } from './commit.js'
import { initialStateOf } from './fold.js'
import { followChain } from './followChain.js'
import { followOther } from './followOther.js'
import { createInternals, type Internals, storeSeam, tell } from './internals.js'
import { readStoreOptions } from './options.js'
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
  const { reducers, finality, fromBlock } = settings
  const undoWindow = createUndoWindow(initialStateOf(reducers), finality, fromBlock)
  return assembleStore(createInternals(settings, undoWindow)) as Store<StateOf<R>, S>
}

/** Makes a store around an undo window, which may have come from storage. */
export function assembleStore(internals: Internals): Store {
  const { settings, undoWindow, status, watchers } = internals
  const { source, isChain } = settings
  const tellClosed = (): unknown => tell(watchers, 'onClose')
  const committer = closingOnError(() => createCommitter(internals, submitToSource), tellClosed)
  const follower = (isChain ? followChain : followOther)(internals, committer)

  function checkOpen(): void {
    if (status.isClosed()) throw new UsageError('this store is closed. Create another store.')
  }

  function submitToSource(action: Action): unknown {
    checkOpen()
    if (!source.submit)
      throw new UsageError('this source cannot send transactions. Give it a `submit` method.')
    const result = source.submit(action)
    tell(watchers, 'onSubmit', result)
    return result
  }

  function close(): void {
    if (status.isClosed()) return
    status.close()
    follower.close()
    status.stop()
    tellClosed()
    committer.redux.dispatch({ type: CLOSED })
  }

  const store = {
    ...committer.redux,
    [observableKey()]: () => observeState({ store, watchers }),
    replaceReducer() {
      throw new UsageError('new reducers must see every block again. Create another store.')
    },
    getHead: undoWindow.getHead,
    getStatus: status.get,
    why: (path) => why(undoWindow.steps, undoWindow.getState(), path),
    async sync() {
      checkOpen()
      await follower.sync()
      await Promise.all(tell(watchers, 'onSync'))
    },
    start() {
      checkOpen()
      follower.start()
    },
    stop() {
      follower.stop()
      status.stop()
    },
    close,
  } as Store

  storeSeam.attach(store, { internals, store })
  if (isChain) closingOnError(follower.start, close)
  return store
}

/** If setting up throws, the caller never gets the store, and so could not close it. */
function closingOnError<T>(setUp: () => T, close: () => void): T {
  try {
    return setUp()
  } catch (error) {
    close()
    throw error
  }
}
