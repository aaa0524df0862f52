// A wallet's transaction asks a contract to do something, and what comes of that depends on the
// block that it lands in. So it is run again each time that it is mined, by a provider's functions.

import type { CallOutcome } from '../core/batch.js'
import type { Transaction } from '../core/types.js'
import type { Progress } from './contract.js'
import { readTransactions, refuseAction } from './transactions.js'
import type { Block, ContractBlock } from './types.js'

/** A place in a block that is being mined. */
export interface CallSite {
  readonly parent: Block
  readonly block: ContractBlock
  /** The transactions before it in that block, and how far they have got the contract. */
  readonly earlier: readonly Transaction[]
  readonly progress: Progress
}

/** What a provider lends a chain, so that `mine` and `reorg` can run wallets' transactions. */
export interface CallRunner {
  /** False while it has to wait for its sender's earlier transactions. */
  isDue(call: Transaction, site: CallSite): boolean
  /** Nothing if the contract is not one of this runner's. */
  run(call: Transaction, site: CallSite): CallOutcome | undefined
}

/** With no runner for it, as on a peer, it does what it did when it was last run. */
export function runCall(
  runners: readonly CallRunner[],
  call: Transaction,
  site: CallSite,
): Transaction {
  for (const runner of runners) {
    const outcome = runner.run(call, site)
    if (outcome) return withOutcome(call, outcome)
  }
  return call
}

export function withOutcome(call: Transaction, outcome: CallOutcome): Transaction {
  const { request } = call.payload as { request: unknown }
  const changed = { ...call, payload: { request, ...outcome } }
  return readTransactions([changed], refuseAction)[0] as Transaction
}
