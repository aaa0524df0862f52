export { effectsMiddleware } from './effects/effectsMiddleware.js'
export type { Effect, EffectsOptions } from './effects/types.js'
export { eventEmitterMiddleware, type StoreEvents } from './eventEmitterMiddleware.js'
export { gossipMiddleware } from './gossip/gossipMiddleware.js'
export { MAX_MESSAGE_LENGTH } from './gossip/limits.js'
export { PeerError } from './PeerError.js'
export type { Transport, TransportListener } from './transports/types.js'
export {
  type WebSocketTransportOptions,
  webSocketTransport,
} from './transports/webSocketTransport.js'
