export { type Confidence, confidenceOf, revertChance, stateAt } from './app/confidence.js'
export { observe } from './app/observe/observe.js'
export {
  type ActionEvent,
  type ObserveActionsOptions,
  observeActions,
} from './app/observe/observeActions.js'
export { createTracker } from './app/transactions/createTracker.js'
export type {
  Expectation,
  TrackedTransaction,
  Tracker,
  TrackerOptions,
  TrackOptions,
  TransactionStatus,
} from './app/transactions/types.js'
export { type Upgrade, upgradeReducer } from './app/upgradeReducer.js'
export { createChain } from './chain/createChain.js'
export { type ProofOfStakeOptions, proofOfStake } from './chain/proofOfStake.js'
export { type ProofOfWorkOptions, proofOfWork } from './chain/proofOfWork.js'
export { hashHeader, type Proof, proveTransaction, verifyProof } from './chain/proofs.js'
export type {
  Ancestry,
  Block,
  Chain,
  ChainOptions,
  ChainRules,
  Consensus,
  Contract,
  ContractBlock,
  Header,
  MineBlockOptions,
  MineOptions,
  PendingChange,
  Rejection,
  ReorgOptions,
} from './chain/types.js'
export { actionsOf, batch } from './core/batch.js'
export {
  ChainfoldError,
  InvalidActionError,
  type InvalidActionReason,
  InvalidBlockError,
  type InvalidBlockReason,
  ReducerError,
  ReorgTooDeepError,
  SourceError,
  UsageError,
} from './core/errors.js'
export { StorageError, type StorageErrorReason } from './core/StorageError.js'
export type {
  Action,
  BlockRef,
  HeadChange,
  Receipt,
  Source,
  SourceBlock,
  SourceIdentity,
  Transaction,
  TransactionReport,
} from './core/types.js'
export { EffectError } from './middleware/effects/EffectError.js'
export { effectsMiddleware } from './middleware/effects/effectsMiddleware.js'
export type { Effect, EffectContext, Effects, EffectsOptions } from './middleware/effects/types.js'
export {
  type BlockEvent,
  eventEmitterMiddleware,
  type StoreEvents,
} from './middleware/eventEmitterMiddleware.js'
export { gossipMiddleware } from './middleware/gossip/gossipMiddleware.js'
export type { Gossip, GossipOptions } from './middleware/gossip/types.js'
export { PeerError, type PeerErrorReason } from './middleware/PeerError.js'
export { broadcastChannelTransport } from './middleware/transports/broadcastChannelTransport.js'
export { memoryTransport } from './middleware/transports/memoryTransport.js'
export type { Connection, Transport, TransportListener } from './middleware/transports/types.js'
export {
  type WebSocketTransportOptions,
  webSocketTransport,
} from './middleware/transports/webSocketTransport.js'
export { type DrawOptions, drawTree } from './simulation/diagram/drawTree.js'
export type { TreeBlock } from './simulation/diagram/tree.js'
export { createNetwork } from './simulation/network/createNetwork.js'
export type {
  Latency,
  Network,
  NetworkEvent,
  NetworkNode,
  NetworkNodeOptions,
  NetworkOptions,
  NetworkStats,
} from './simulation/network/types.js'
export {
  createRecording,
  type Recording,
  type RecordingOptions,
} from './simulation/scenario/createRecording.js'
export {
  createReplay,
  type Replay,
  type ReplayOptions,
} from './simulation/scenario/createReplay.js'
export { parseScenario } from './simulation/scenario/parseScenario.js'
export { ScenarioError } from './simulation/scenario/ScenarioError.js'
export { scenarios } from './simulation/scenario/scenarios.js'
export { scenarioToTypeScript } from './simulation/scenario/scenarioToTypeScript.js'
export type { Scenario, ScenarioAction, ScenarioStep } from './simulation/scenario/types.js'
export { table } from './state/draft/table.js'
export type { HandlerContext } from './state/editSlice.js'
export type { Patch, Path } from './state/patches/types.js'
export type { RangeOptions, ReadonlyTable, Table, TableKey } from './state/table/types.js'
export { type DurableChain, type OpenChainOptions, openChain } from './storage/chain/openChain.js'
export { loadChain, saveChain } from './storage/chain/saveChain.js'
export { indexedDbStorage } from './storage/indexedDbStorage.js'
export { memoryStorage } from './storage/memoryStorage.js'
export type { DurableStore } from './storage/store/autosave.js'
export { type OpenStoreOptions, openStore } from './storage/store/openStore.js'
export type { Sink, SinkChange } from './storage/store/sinkOutbox.js'
export type { SavePoint, Storage, StorageLog } from './storage/types.js'
export { type HeadChangedAction, type SubmitAction, submit } from './store/actions.js'
export { createStore } from './store/createStore.js'
export { defineReducer } from './store/defineReducer.js'
export type { DefinedReducer, Handler, ReadonlyState } from './store/reducerTypes.js'
export type { Reducers, StateOf, Store, StoreOptions, StoreStatus } from './store/types.js'
export { invertPatches } from './views/invertPatches.js'
export type { Observable } from './views/observable.js'
export { observeStatus } from './views/observeStatus.js'
export { type Json, type JsonPatchOperation, toJson, toJsonPatch } from './views/toJsonPatch.js'
export type { View } from './views/view.js'
