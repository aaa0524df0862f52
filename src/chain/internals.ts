import { check } from '../core/checks.js'
import { CHAIN, createSeam } from '../core/seam.js'
import type { Transaction } from '../core/types.js'
import type { BlockTree } from './blockTree.js'
import type { CallHook } from './calls.js'
import type { Mempool } from './mempool.js'
import type { Topic } from './notifier.js'
import type { Salts } from './salts.js'
import type { Chain, Contract } from './types.js'
import type { Verifier } from './verifier.js'

/** What gossip, storage, trackers and providers need of a chain, and users do not. */
export interface ChainInternals {
  /** Tells of each `drop`. Users' listeners take what is not `rejected` for `submitted`. */
  readonly evictions: Topic<Transaction>
  readonly tree: Pick<BlockTree, 'head' | 'get' | 'claims'>
  readonly mempool: Pick<Mempool, 'get' | 'getPending'>
  readonly verifier: Verifier
  readonly salts: Salts
  readonly contract: Contract | undefined
  /** Where a provider puts its hook, until its node is closed. */
  readonly calls: { hook?: CallHook }
}

export const chainSeam = /* @__PURE__ */ createSeam<ChainInternals>(CHAIN)

export const internalsOfChain = (chain: Chain): ChainInternals =>
  chainSeam.find(chain) as ChainInternals

export function checkChain(name: string, chain: Chain | undefined): asserts chain is Chain {
  check(chainSeam.find(chain) !== undefined, name, 'a chain, as createChain makes', chain)
}

/** The same chain, with some methods in place of its own, or more. Stores trust it as they do the original. */
export const wrapChain = <Methods extends Partial<Chain>>(
  chain: Chain,
  methods: Methods,
): Chain & Methods => chainSeam.attach({ ...chain, ...methods }, internalsOfChain(chain))
