import type { Mempool } from '../../chain/surface.js'
import type { Transaction } from '../../core/types.js'

/** The way from one mempool to the next, in the order that it is carried out. */
export type PendingDelta = {
  /** The hashes of those to take out. */
  left?: readonly string[]
  /** To put at the front, as a reorg does. */
  returned?: readonly Transaction[]
  /** To put at the end, each in place of any with its `from` and `nonce`. */
  submitted?: readonly Transaction[]
}

export function deltaBetween(
  before: readonly Transaction[],
  after: readonly Transaction[],
): PendingDelta {
  // Those that stay keep their order, and stand side by side.
  const places = new Map(before.map((transaction, place) => [transaction, place]))
  const placeAt = (index: number): number => places.get(after[index] as Transaction) ?? -1
  const first = after.findIndex((transaction) => places.has(transaction))
  const start = Math.max(0, first)
  let end = first + 1
  while (end > 0 && placeAt(end) > placeAt(end - 1)) end++

  const staying = new Set(after.slice(start, end))
  const left = before.filter((transaction) => !staying.has(transaction)).map(({ hash }) => hash)
  const parts = { left, returned: after.slice(0, start), submitted: after.slice(end) }
  return Object.fromEntries(Object.entries(parts).filter(([, list]) => list.length > 0))
}

export function applyDelta(mempool: Mempool, { left, returned, submitted }: PendingDelta): void {
  for (const hash of left ?? []) mempool.evict(mempool.get(hash) as Transaction)
  if (returned) [...returned, ...mempool.getPending()].forEach(mempool.add)
  submitted?.forEach(mempool.add)
}
