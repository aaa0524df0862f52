import type { HeadChange, Transaction } from '../core/types.js'
import { MAX_ACTIONS, MAX_BLOCK_BYTES } from './limits.js'
import { claimsOf, sizeOf } from './transactions.js'
import type { Block } from './types.js'

/** The transactions that could still join the winning branch, in the order to mine them. */
export interface Mempool {
  list(): Transaction[]
  has(hash: string): boolean
  /** Adds a transaction, in place of any other with its `from` and `nonce`. */
  add(transaction: Transaction): void
  /** The oldest transactions that pass the test, as many as fit in a block. They stay pending. */
  select(isEligible: (transaction: Transaction) => boolean): readonly Transaction[]
  follow(change: HeadChange<Block>): void
}

export function createMempool(): Mempool {
  const pending = new Set<Transaction>()
  const byClaim = new Map<string, Transaction>()

  /** Removes the transaction itself, and whichever has its `from` and `nonce`. */
  function evict(transaction: Transaction): void {
    for (const claim of claimsOf(transaction)) {
      const rival = byClaim.get(claim)
      if (!rival) continue
      pending.delete(rival)
      for (const itsClaim of claimsOf(rival)) byClaim.delete(itsClaim)
    }
  }

  function add(transaction: Transaction): void {
    evict(transaction)
    pending.add(transaction)
    for (const claim of claimsOf(transaction)) byClaim.set(claim, transaction)
  }

  function select(isEligible: (transaction: Transaction) => boolean): readonly Transaction[] {
    const selected: Transaction[] = []
    let room = MAX_BLOCK_BYTES
    for (const transaction of pending) {
      if (!isEligible(transaction)) continue
      room -= sizeOf(transaction)
      if (room < 0 || selected.length === MAX_ACTIONS) break
      selected.push(transaction)
    }
    return Object.freeze(selected)
  }

  function follow({ reverted, applied }: HeadChange<Block>): void {
    if (reverted.length > 0) {
      // Orphaned transactions go to the front: what is pending was sent later, and may need them.
      const orphaned = [...reverted].reverse().flatMap((block) => block.actions)
      for (const transaction of [...orphaned, ...pending]) add(transaction)
    }
    if (pending.size > 0) for (const block of applied) block.actions.forEach(evict)
  }

  return { list: () => [...pending], has: (hash) => byClaim.has(hash), add, select, follow }
}
