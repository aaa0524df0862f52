import type { HeadChange, Transaction } from '../core/types.js'
import { claimsOf } from './claims.js'
import { MAX_ACTIONS, MAX_BLOCK_BYTES } from './limits.js'
import type { Priority } from './priority.js'
import { sizeOf } from './transactions.js'
import type { Block } from './types.js'

/** Without a limit, transactions in the worst order would take quadratic time. */
const MAX_PASSES = 16

/** Puts a transaction in a block if it can, and gives it as that block holds it. */
type Take = (transaction: Transaction, room: number) => Transaction | undefined

/** The transactions that could still join the winning branch. */
export interface Mempool {
  /** In the order that they came. */
  getPending(): Transaction[]
  inMiningOrder(): Transaction[]
  /** The transaction with this hash, or with this `nonce:from`. */
  get(claim: string): Transaction | undefined
  /** Adds a transaction, in place of any other with its `from` and `nonce`. */
  add(transaction: Transaction): void
  /** Removes a transaction, and whichever has its `from` and `nonce`. */
  evict(transaction: Transaction): void
  /**
   * Offers transactions to `take`, in order, as many as fit in a block. They stay pending. True if
   * all that were not taken have been offered again since the last one was.
   */
  select(take: Take): boolean
  follow(change: HeadChange<Block>): void
}

export function createMempool(priority?: Priority, maxActions = MAX_ACTIONS): Mempool {
  const pending = new Set<Transaction>()
  const byClaim = new Map<string, Transaction>()

  const inMiningOrder = (): Transaction[] => priority?.sort([...pending]) ?? [...pending]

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

  function select(take: Take): boolean {
    const selected = new Set<Transaction>()
    const offered = priority ? inMiningOrder() : pending
    let room = MAX_BLOCK_BYTES
    // A spend can arrive before the payment that funds it, so those passed over are asked again.
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const before = selected.size
      for (const transaction of offered) {
        if (selected.has(transaction)) continue
        const size = sizeOf(transaction)
        if (size > room || selected.size === Math.min(maxActions, MAX_ACTIONS)) return false
        const taken = take(transaction, room)
        if (!taken) continue
        selected.add(transaction)
        room -= taken === transaction ? size : sizeOf(taken)
      }
      if (selected.size === before) return true
    }
    return false
  }

  function follow({ reverted, applied }: HeadChange<Block>): void {
    if (reverted.length > 0) {
      // Orphaned transactions go to the front: what is pending was sent later, and may need them.
      const orphaned = [...reverted].reverse().flatMap((block) => block.actions)
      for (const transaction of [...orphaned, ...pending]) add(transaction)
    }
    if (pending.size > 0) for (const block of applied) block.actions.forEach(evict)
  }

  return {
    getPending: () => [...pending],
    inMiningOrder,
    get: (claim) => byClaim.get(claim),
    add,
    evict,
    select,
    follow,
  }
}
