import type { Dispatch, Middleware } from 'redux'
import type { Chain } from '../../chain/surface.js'
import type { Transport } from '../transports/types.js'

/** The options of `gossipMiddleware`. */
export interface GossipOptions {
  /** The chain that the store follows. */
  chain: Chain
  transport: Transport
  /** Gets a `PeerError` for what is dropped, and what a peer's block makes a listener throw. Default: `console.error`. */
  onError?: (error: unknown) => void
  /** How often to tell peers the head, which makes up for lost messages. 0 is never. Default: 5,000. */
  heartbeatMs?: number
  /** How many pending transactions to take from peers. May be `Infinity`. Default: 10,000. */
  maxPending?: number
}

/** What `gossipMiddleware` gives. */
export interface Gossip extends Middleware<unknown, unknown, Dispatch> {
  /** Sends a heartbeat now, for a caller that keeps its own time. */
  heartbeat(): void
}
