import { type Chain, sizeOf } from '../../chain/surface.js'
import type { Transaction } from '../../core/types.js'
import { MAX_PENDING_BYTES, STALE_AFTER_BLOCKS } from './limits.js'

/** The share of the mempool that peers may fill. */
export interface Quota {
  has(hash: string): boolean
  hasRoom(count: number): boolean
  /** Frees what it can, if a message of this size might not fit. It reads the whole mempool. */
  makeRoom(count: number, bytes: number): void
  add(transaction: Transaction): void
  remove(hash: string): void
}

export function createQuota(chain: Chain, maxPending: number): Quota {
  /** Some of these may have left the mempool since. */
  const taken = new Map<string, { size: number; height: number }>()
  let takenBytes = 0

  const hasRoom = (count: number, bytes = 0): boolean =>
    taken.size + count <= maxPending && takenBytes + bytes <= MAX_PENDING_BYTES

  function remove(hash: string): void {
    takenBytes -= taken.get(hash)?.size ?? 0
    taken.delete(hash)
  }

  function makeRoom(count: number, bytes: number): void {
    if (hasRoom(count, bytes)) return
    const pending = new Set(chain.getPending().map(({ hash }) => hash))
    for (const hash of taken.keys()) if (!pending.has(hash)) remove(hash)

    // A node that never mines never learns that the contract refuses what it holds. So those that
    // the miners keep passing over give way.
    const staleHeight = chain.getLastBlock().number - STALE_AFTER_BLOCKS
    for (const [hash, { height }] of taken) {
      if (hasRoom(count, bytes) || height > staleHeight) return
      chain.drop(hash)
      remove(hash)
    }
  }

  return {
    has: (hash) => taken.has(hash),
    hasRoom,
    makeRoom,
    add(transaction) {
      remove(transaction.hash)
      const size = sizeOf(transaction)
      taken.set(transaction.hash, { size, height: chain.getLastBlock().number })
      takenBytes += size
    },
    remove,
  }
}
