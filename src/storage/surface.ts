export { openChain } from './chain/openChain.js'
export { saveChain } from './chain/saveChain.js'
export { damagedError } from './log/records.js'
export {
  type DurableStore,
  OPEN_STORE_OPTIONS,
  type OpenStoreOptions,
  openStore,
} from './store/openStore.js'
export type { SavePoint, Storage, StorageLog } from './types.js'
