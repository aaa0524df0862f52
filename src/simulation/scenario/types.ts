import type { Block, Chain } from '../../chain/surface.js'
import type { Action } from '../../core/types.js'
import type { Reducers } from '../../store/surface.js'
import type { Latency, Network } from '../network/types.js'

/** An action, which `as` can name. Its payload spells `30n` as `"$n30"`, and bytes as `"$x00ff"`. */
export type ScenarioAction = Action & { readonly as?: string }

/** New actions, and the names of transactions from earlier steps. */
export type ScenarioActions = readonly (ScenarioAction | string)[]

/** One call on a chain. With a network, `node` says whose. Later versions may add steps. */
export type ChainStep = { readonly node?: string } & (
  | {
      readonly do: 'mine'
      readonly as?: string
      readonly actions?: ScenarioActions
      /** A block's name or hash. */
      readonly parent?: string
      readonly miner?: string
      readonly timestamp?: number
    }
  | { readonly do: 'submit'; readonly action: ScenarioAction | string }
  | {
      readonly do: 'reorg'
      readonly as?: readonly string[]
      readonly depth: number
      readonly blocks?: readonly ScenarioActions[]
      readonly timestamps?: readonly number[]
      readonly miner?: string
    }
  /** A transaction's name or hash. */
  | { readonly do: 'drop'; readonly transaction: string }
  | { readonly do: 'setHead'; readonly block: string }
  | { readonly do: 'addBlock'; readonly as?: string; readonly block: Block }
)

export type NetworkStep =
  | { readonly do: 'partition'; readonly groups: readonly (readonly string[])[] }
  | { readonly do: 'heal' | 'settle' }
  | { readonly do: 'run'; readonly seconds: number }
  | { readonly do: 'withhold' | 'publish'; readonly node: string }
  | { readonly do: 'setHashPower'; readonly node: string; readonly hashPower: number }
  | { readonly do: 'setLatency'; readonly latency: Latency }

/** One step of a story. `note` is for the reader. */
export type ScenarioStep = (ChainStep | NetworkStep) & { readonly note?: string }

export interface ScenarioNetwork {
  readonly nodes: Readonly<Record<string, { readonly hashPower?: number; readonly miner?: string }>>
  readonly blockTime?: number
  /** Default: 0, so that each step reaches the peers before the next. */
  readonly latency?: Latency
  readonly loss?: number
}

/** A fork story, as JSON data. */
export interface Scenario {
  readonly version: 1
  readonly title?: string
  readonly seed?: number | string
  /** Short for a `proofOfWork` with this difficulty. */
  readonly difficulty?: number
  /** The name of a built-in consensus, and its options. Default: `proofOfWork`, with none. */
  readonly consensus?: {
    readonly name: 'proofOfWork' | 'proofOfStake'
    readonly [option: string]: unknown
  }
  readonly network?: ScenarioNetwork
  readonly steps: readonly ScenarioStep[]
}

/** What a story plays on. */
export interface Stage<R extends Reducers = Reducers> {
  /** With a network, the chain of the node whose name sorts first. */
  readonly chain: Chain
  readonly network: Network<R> | undefined
}
