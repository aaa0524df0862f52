import {
  type Block,
  type Chain,
  createChain,
  type MineOptions,
  wrapChain,
} from '../../chain/surface.js'
import { isPlainObject } from '../../core/checks.js'
import { encode } from '../../core/codec.js'
import { InvalidActionError, InvalidBlockError, isOfRules } from '../../core/errors.js'
import { createRandom } from '../../core/random.js'
import { gossipMiddleware, PeerError } from '../../middleware/surface.js'
import { createStore } from '../../store/surface.js'
import type { Clock } from './clock.js'
import type { EventLog } from './eventLog.js'
import { race, stampOf, takeTurns } from './miners.js'
import { checkHashPower, type NetworkSettings, type NodeSettings } from './options.js'
import type { Happening, NetworkNode } from './types.js'
import type { Wire } from './wire.js'

/** Lets a recording come between a user and a chain. */
export type Wrap = (chain: Chain, node?: string) => Chain

/** What the nodes of one network share. */
export interface World {
  readonly settings: NetworkSettings
  readonly clock: Clock
  readonly wire: Wire
  readonly log: EventLog
  readonly wrap: Wrap
  /** Keeps an error for the call that is running the network. */
  report(error: unknown): void
  /** Delivers the messages that take no time. */
  flush(): void
  /** Logs a change of the user's, once it has been made, and flushes. */
  announce(happening: Happening): void
}

/** A real chain, a real store and the real gossip middleware, on a simulated clock and wire. */
export function createNode(name: string, world: World): NetworkNode {
  const { settings, clock, wire, log } = world
  const { seed, consensus, finality, blockTime, loss } = settings
  const own = settings.nodes.get(name) as NodeSettings

  const ownChain = createChain({ seed: encode([seed, name]), consensus, ...own.rules })
  const stamp = (parent: Block): MineOptions => stampOf(own.miner, parent, clock)
  const chain = world.wrap(usersSideOf(ownChain, consensus.slots ? undefined : stamp), name)
  const gossip = gossipMiddleware({
    chain: ownChain,
    transport: wire.transportOf(name),
    onError: onPeerError,
    heartbeatMs: 0,
    maxPending: Infinity,
  })
  const middleware = [...own.middleware, gossip]
  const store = createStore({ source: chain, reducers: own.reducers, middleware, finality })
  log.watch(name, chain)
  chain.subscribe(world.flush)
  chain.subscribePending(world.flush)

  /** Among nodes with the same rules, a refusal is a fault, such as an impure contract. */
  function onPeerError(error: unknown): void {
    const { cause } = error instanceof PeerError ? error : { cause: undefined }
    const isRefusal = cause instanceof InvalidBlockError || cause instanceof InvalidActionError
    if (settings.mayDisagree && isRefusal && isOfRules(cause)) {
      const what = cause instanceof InvalidBlockError ? 'block' : 'transaction'
      log.add({ type: 'refused', node: name, what, message: cause.message })
    } else world.report(error)
  }

  // A node whose store has been closed does nothing more.
  const timer: Pick<Clock, 'now' | 'after'> = {
    now: clock.now,
    after: (seconds, task) => clock.after(seconds, () => wire.isConnected(name) && task()),
  }
  if (consensus.slots) takeTurns(own.miner, ownChain, timer, consensus.slots)
  const miner = consensus.slots ? undefined : race(name, ownChain, timer, settings)

  // Without loss there is little for a heartbeat to mend, and each costs a message to every peer.
  const heartbeatSeconds = blockTime * (loss > 0 ? 1 : 10)
  function beat(): void {
    timer.after(heartbeatSeconds, beat)
    if (!wire.isWithholding(name)) gossip.heartbeat()
  }
  timer.after(heartbeatSeconds * (1 + createRandom(seed, 'heartbeat', name)()), beat)

  return {
    chain,
    store,
    withhold() {
      if (wire.isWithholding(name)) return
      wire.withhold(name)
      world.announce({ type: 'withhold', node: name })
    },
    publish() {
      if (!wire.isWithholding(name)) return
      wire.publish(name)
      world.announce({ type: 'publish', node: name })
    },
    setHashPower(hashPower) {
      checkHashPower(name, hashPower, consensus)
      miner?.setHashPower(hashPower)
      world.announce({ type: 'hashPower', node: name, hashPower })
    },
  }
}

/**
 * The chain as the user and the store hold it. What is mined on it by hand gets the node's stamp.
 * Gossip and the miner hold the original, so a recording can wrap this one and hear only the user.
 */
function usersSideOf(chain: Chain, stamp?: (parent: Block) => MineOptions): Chain {
  function stamped<Options extends MineOptions>(options = {} as Options): Options {
    // Bad options go on as they are, for the chain to refuse.
    if (!stamp || !isPlainObject(options)) return options
    const parent = typeof options.parent === 'string' && chain.getBlock(options.parent)
    const { miner, timestamp } = stamp(parent || chain.getLastBlock())
    return { ...options, miner: options.miner ?? miner, timestamp: options.timestamp ?? timestamp }
  }
  return wrapChain(chain, {
    mine: (actions, options) => chain.mine(actions, stamped(options)),
    mineBlock: (actions, options) => chain.mineBlock(actions, stamped(options)),
  })
}
