export { CLOSED, type HeadChangedAction, submit, type Update, updateOf } from './actions.js'
export { assembleStore, createStore } from './createStore.js'
export { NODE_HOOKS, type NodeHooks } from './follow/nodeHooks.js'
export { createChainReader, createRetryingReader, type Reader } from './follow/reader.js'
export { createRangeSplitter, inParallel } from './follow/splitRanges.js'
export {
  answerTo,
  type Cancellation,
  createCancellation,
  runAsync,
  runNow,
  sleep,
  type Task,
} from './follow/task.js'
export {
  type ChainGuard,
  findInternals,
  INTERNALS,
  type Internals,
  internalsOf,
  type Records,
  type StorageHooks,
  tell,
  type Watcher,
} from './internals.js'
export { readRetry, readStoreOptions, type Settings, STORE_OPTIONS } from './options.js'
export { defineReducer, handlersOf } from './reducer/defineReducer.js'
export {
  foldBlock,
  initialStateOf,
  type NamedReducers,
  type RootState,
  type Step,
} from './reducer/foldBlock.js'
export type {
  AnyHandler,
  DefinedReducer,
  FromLogs,
  HandlerContext,
  Handlers,
  LogFields,
  Stage,
} from './reducer/types.js'
export type { Reducers, RetryOptions, StateOf, Store, StoreOptions, StoreStatus } from './types.js'
export { createUndoWindow, refOf, type UndoWindow } from './undoWindow.js'
