import type { BlockRef, Transaction } from '../core/types.js'
import type { CallRunner } from './calls.js'
import type { Salts } from './salts.js'
import { CHAIN_INTERNALS, type Chain, type Contract } from './types.js'

/** What gossip, storage and providers need of a chain, and users do not. */
export interface ChainInternals {
  /** Takes a transaction out of the mempool. */
  evict(transaction: Transaction): void
  readonly salts: Salts
  readonly contract: Contract | undefined
  /** The contract's state after any known block. */
  stateAfter(block: BlockRef): unknown
  /** Newest first. */
  readonly runners: CallRunner[]
}

export const internalsOfChain = (chain: Chain): ChainInternals =>
  chain[CHAIN_INTERNALS] as ChainInternals
