export { createChain } from './chain/createChain.js'
export { type ProofOfWorkOptions, proofOfWork } from './chain/proofOfWork.js'
export type {
  Ancestry,
  Block,
  Chain,
  ChainOptions,
  Consensus,
  Header,
  MineBlockOptions,
  MineOptions,
  ReorgOptions,
} from './chain/types.js'
export {
  ChainfoldError,
  InvalidActionError,
  InvalidBlockError,
  type InvalidBlockReason,
  ReducerError,
  ReorgTooDeepError,
  SourceError,
  UsageError,
} from './core/errors.js'
export type {
  Action,
  BlockRef,
  HeadChange,
  Source,
  SourceBlock,
  Transaction,
} from './core/types.js'
export {
  type BlockEvent,
  eventEmitterMiddleware,
  type StoreEvents,
} from './middleware/eventEmitterMiddleware.js'
export { type HeadChangedAction, type SubmitAction, submit } from './store/actions.js'
export { createStore } from './store/createStore.js'
export { invertPatches } from './store/patches/invertPatches.js'
export {
  type Json,
  type JsonPatchOperation,
  toJson,
  toJsonPatch,
} from './store/patches/toJsonPatch.js'
export type { Patch, Path } from './store/patches/types.js'
export { defineReducer } from './store/reducer/defineReducer.js'
export type {
  DefinedReducer,
  Handler,
  HandlerContext,
  ReadonlyState,
} from './store/reducer/types.js'
export { table } from './store/table/table.js'
export type { ReadonlyTable, Table, TableKey } from './store/table/types.js'
export type { StateOf, Store, StoreOptions, StoreStatus } from './store/types.js'
