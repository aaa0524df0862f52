export { CLOSED, type Commit, commitIn, type HeadChangedAction, submit } from './actions.js'
export { assembleStore, createStore } from './createStore.js'
export { defineReducer, handlersOf, reducerOf } from './defineReducer.js'
export { foldBlock, initialStateOf } from './fold.js'
export {
  createInternals,
  type Internals,
  internalsOf,
  type Records,
  type StorageHooks,
  storeSeam,
  tell,
  type Watcher,
} from './internals.js'
export { readRetry, readStoreOptions, type Settings, STORE_OPTIONS } from './options.js'
export type { DefinedReducer, FromLogs, Handlers, LogFields, Stage } from './reducerTypes.js'
export type { Reducers, RetryOptions, StateOf, Store, StoreOptions, StoreStatus } from './types.js'
export {
  createUndoWindow,
  type RootState,
  refOf,
  type Step,
  type UndoWindow,
} from './undoWindow.js'
