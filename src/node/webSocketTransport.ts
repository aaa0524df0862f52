import { WebSocket } from 'ws'
import {
  MAX_MESSAGE_LENGTH,
  webSocketTransport as portableTransport,
  type Transport,
  type WebSocketTransportOptions,
} from '../middleware/surface.js'

const HANDSHAKE_TIMEOUT_MS = 10_000

class LimitedWebSocket extends WebSocket {
  constructor(url: string) {
    super(url, { maxPayload: MAX_MESSAGE_LENGTH, handshakeTimeout: HANDSHAKE_TIMEOUT_MS })
  }
}

/**
 * The `webSocketTransport` of the main entry, on `ws`.
 *
 * @example
 * const transport = webSocketTransport(relay.url)
 */
export const webSocketTransport = (
  url: string,
  options: WebSocketTransportOptions = {},
): Transport => portableTransport(url, { WebSocket: LimitedWebSocket, ...options })
