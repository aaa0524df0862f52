export {
  type ProcessIndexerOptions,
  type ProcessPlace,
  processIndexer,
} from './check/processIndexer.js'
export { providerIndexer } from './check/providerIndexer.js'
export { type EthereumNode, type EthereumNodeOptions, startNode } from './ethereumNode/startNode.js'
export type { IndexerConfig } from './indexer/config.js'
export { type Relay, type RelayOptions, startRelay } from './relay.js'
export { fileStorage } from './storage/fileStorage.js'
export { webSocketTransport } from './webSocketTransport.js'
