// A wallet's transaction asks a contract to do something, and what comes of that depends on the
// block that it lands in. So it is run again each time that it is mined, by a provider's functions.

import { CALL, type CallOutcome } from '../core/batch.js'
import { messageOf } from '../core/errors.js'
import type { Transaction } from '../core/types.js'
import type { Place, Site } from './builder.js'
import { readTransactions, refuseAction } from './transactions.js'

/** What a provider lends a chain, so that `mine` and `reorg` can run wallets' transactions. */
export interface CallHook {
  /** False while it has to wait for its sender's earlier transactions. */
  isDue(call: Transaction, site: Site): boolean
  /** Nothing if no provider has the contract. */
  run(call: Transaction, site: Site): CallOutcome | undefined
}

/** With no hook, as on a peer, a call does what it did when it was last run. */
export const placeCalls =
  (calls: { hook?: CallHook }): Place =>
  (transaction, site, run) => {
    if (transaction.type !== CALL) return [transaction, run(transaction)]
    if (calls.hook?.isDue(transaction, site) === false)
      return `nonce ${transaction.nonce} of ${transaction.from} is out of turn. List a wallet's transactions in the order of their nonces, with no gap.`
    try {
      const outcome = calls.hook?.run(transaction, site)
      const placed = outcome ? withOutcome(transaction, outcome) : transaction
      return [placed, run(placed)]
    } catch (error) {
      // As on Ethereum, a wallet's transaction is mined even if it fails, and uses up its nonce.
      const revertReason = messageOf((error as Error).cause ?? error)
      return [withOutcome(transaction, { actions: [], revertReason }), site.progress]
    }
  }

function withOutcome(call: Transaction, outcome: CallOutcome): Transaction {
  const { request } = call.payload as { request: unknown }
  const changed = { ...call, payload: { request, ...outcome } }
  return readTransactions([changed], refuseAction)[0] as Transaction
}
