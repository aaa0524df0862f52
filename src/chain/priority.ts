import { check } from '../core/checks.js'
import { messageOf } from '../core/errors.js'
import type { Transaction } from '../core/types.js'
import { refuseAction } from './transactions.js'
import type { ChainRules } from './types.js'

type Rank = number | bigint

/** What a chain's `priority` does to its mempool. */
export interface Priority {
  /** Throws unless a transaction may join the mempool, in place of any rival with its sender and nonce. */
  admit(transaction: Transaction, rival: Transaction | undefined): void
  /** The highest first, but each sender's in the order of their nonces. A tie keeps their order. */
  sort(pending: readonly Transaction[]): Transaction[]
}

export function createPriority(priority: Required<ChainRules>['priority']): Priority {
  const ranks = new WeakMap<Transaction, Rank>()

  function ask(transaction: Transaction): Rank {
    try {
      const rank = priority(transaction)
      const isRank = typeof rank === 'bigint' || (typeof rank === 'number' && !Number.isNaN(rank))
      check(isRank, 'a priority', 'a number or a bigint', rank)
      ranks.set(transaction, rank)
      return rank
    } catch (cause) {
      ranks.set(transaction, -Infinity)
      return refuseAction('transaction', `priority failed: ${messageOf(cause)}`, { cause })
    }
  }

  function rankOf(transaction: Transaction): Rank {
    try {
      return ranks.get(transaction) ?? ask(transaction)
    } catch {
      // An orphan's transaction was never submitted. It goes last, and does not stop all mining.
      return -Infinity
    }
  }

  return {
    admit(transaction, rival) {
      const rank = ask(transaction)
      // On a tie the first stays, or anyone could swap it for a copy under another hash.
      if (rival && rank <= rankOf(rival))
        refuseAction(
          'priority',
          `a pending transaction has its sender and nonce, and a priority of ${rankOf(rival)}. Outbid that, or use another nonce.`,
        )
    },

    sort(pending) {
      // Each sender's queue has the lowest nonce last.
      const queues = new Map<unknown, Transaction[]>()
      const senderOf = (each: Transaction): unknown =>
        each.nonce === undefined ? each : (each.from ?? each)
      for (const each of [...pending].sort((a, b) => (b.nonce ?? 0) - (a.nonce ?? 0)))
        if (!queues.get(senderOf(each))?.push(each)) queues.set(senderOf(each), [each])

      const sorted: Transaction[] = []
      const due = new Set<Transaction | undefined>()
      const byRank = (a: Transaction, b: Transaction): number =>
        Number(rankOf(a) < rankOf(b)) - Number(rankOf(a) > rankOf(b))
      for (const each of [...pending].sort(byRank)) {
        due.add(each)
        const queue = queues.get(senderOf(each)) as Transaction[]
        while (due.has(queue.at(-1))) sorted.push(queue.pop() as Transaction)
      }
      return sorted
    },
  }
}
