import type { Middleware } from 'redux'
import type { Block, Chain, ChainRules, Consensus } from '../../chain/surface.js'
import type { BlockRef, Transaction } from '../../core/types.js'
import type { Reducers, StateOf, Store } from '../../store/surface.js'

/** Seconds for a message: a mean, which each misses by up to half, or a `[min, max]` range. */
export type Latency = number | readonly [min: number, max: number]

/** How one node of `createNetwork` starts. Each rule that it gives takes the place of the network's. */
export interface NetworkNodeOptions<R extends Reducers = Reducers> extends ChainRules {
  /** The `miner` of its blocks, such as an address to reward. Default: the node's name. */
  miner?: string
  /** For its store, if its own rules give another state. Default: the network's. */
  reducers?: R
  /** In any unit: only the shares count. 0 makes a node that only listens. Default: 1. */
  hashPower?: number
  /** More middleware for this node's store. */
  middleware?: readonly Middleware[]
}

/** The options of `createNetwork`. */
export interface NetworkOptions<R extends Reducers = Reducers, Name extends string = string>
  extends ChainRules {
  nodes: Readonly<Record<Name, NetworkNodeOptions<NoInfer<R>>>>
  /** Decides the whole history. Default: 0. */
  seed?: number | string
  reducers?: R
  /** Mean seconds between blocks, with the hash power that the nodes start with. Default: 12. */
  blockTime?: number
  /** Default: 0.1. */
  latency?: Latency
  /** The share of messages that are lost, from 0 to below 1. Default: 0. */
  loss?: number
  /** As for `createChain`. */
  difficulty?: number
  consensus?: Consensus
  /** For each store. Default: `Infinity`, because a partition can last any time. */
  finality?: number
}

/** One miner of a simulated network. */
export interface NetworkNode<State = unknown> {
  readonly chain: Chain
  readonly store: Store<State, Chain>
  /** From now on the node mines in private. It hears nobody, and holds back what it would send. */
  withhold(): void
  /** Sends what was held back, and rejoins. */
  publish(): void
  setHashPower(hashPower: number): void
}

/** Something that happened in a network, as plain data. `time` is in seconds. Later versions may add types. */
export type NetworkEvent = { readonly time: number } & Happening

export type Happening =
  | { readonly type: 'mined'; readonly node: string; readonly block: Block }
  /** The node's head moved to `hash`, which reverted `depth` blocks. */
  | { readonly type: 'head'; readonly node: string; readonly hash: string; readonly depth: number }
  | { readonly type: 'submitted'; readonly node: string; readonly transaction: Transaction }
  | {
      readonly type: 'rejected'
      readonly node: string
      readonly transaction: Transaction
      readonly message: string
    }
  /** The node has refused a block or a transaction of a peer with other rules. */
  | {
      readonly type: 'refused'
      readonly node: string
      readonly what: 'block' | 'transaction'
      readonly message: string
    }
  | { readonly type: 'partition'; readonly groups: readonly (readonly string[])[] }
  | { readonly type: 'heal' }
  | { readonly type: 'withhold' | 'publish'; readonly node: string }
  | { readonly type: 'hashPower'; readonly node: string; readonly hashPower: number }
  | { readonly type: 'latency'; readonly latency: Latency }

/** Judged by the branch with the most work. Blocks that are still withheld do not count. */
export interface NetworkStats {
  /** All blocks mined, orphans too. */
  readonly blocks: number
  readonly orphans: number
  /** `orphans / blocks`, or 0. */
  readonly orphanRate: number
  /** How many reorgs of each depth the nodes went through. Each node counts its own. */
  readonly reorgDepths: Readonly<Record<number, number>>
  /** How many blocks of the winning branch each node mined. */
  readonly blocksByNode: Readonly<Record<string, number>>
  /** Only if some node has rules of its own: each head that a node is at, the one with the most work first. */
  readonly branches?: readonly { readonly head: BlockRef; readonly nodes: readonly string[] }[]
}

/** Nodes that mine and gossip in virtual time. */
export interface Network<R extends Reducers = Reducers, Name extends string = string> {
  readonly nodes: Readonly<Record<Name, NetworkNode<StateOf<R>>>>
  /** Lets so many seconds pass. */
  run(seconds: number): void
  /** Runs until the condition holds. Throws after `maxSeconds`, by default 10,000 block times. */
  runUntil(condition: () => boolean, maxSeconds?: number): void
  /** Runs until all nodes have one head, and every transaction has been mined or rejected. */
  settle(maxSeconds?: number): void
  /** Lets nodes hear only their own group. Those in no group form one more. */
  partition(groups: readonly (readonly Name[])[]): void
  heal(): void
  setLatency(latency: Latency): void
  /** Seconds since the start. */
  getTime(): number
  getStats(): NetworkStats
  /** All that has happened, oldest first. */
  getEvents(): NetworkEvent[]
  /** Calls the listener with each new event. Returns a function that unsubscribes. */
  subscribe(listener: (event: NetworkEvent) => void): () => void
}
