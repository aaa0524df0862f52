export { type CheckReducersOptions, checkReducers } from './checkReducers.js'
export { checkReorgSafety } from './checkReorgSafety.js'
export { checkStorage, StorageCheckError } from './checkStorage.js'
export { providerIndexer } from './providerIndexer.js'
export { ReorgSafetyError } from './ReorgSafetyError.js'
export type {
  CreateIndexer,
  Indexer,
  IndexerContext,
  ReorgSafetyOptions,
  ReorgSafetyReason,
  ReorgSafetyResult,
} from './types.js'
