// Receipts that do not come are lag, unless the node has pruned them, or has none at all.

import type { Header } from './answers.js'
import type { HeaderReader } from './headerReader.js'

const FAILURES = 4
/** A backend does not lag for longer than this, or by more blocks. */
const [MAX_LAG_MS, MAX_LAG_BLOCKS] = [30_000, 16]
const MAX_REMEMBERED = 512

export interface Patience {
  noteReceipts(): void
  /** Counts one failure. A node that has given receipts before is waited for without end, unless `isDoubtSmall`. */
  isOver(header: Header, isDoubtSmall: boolean): boolean
}

export function createPatience(headers: HeaderReader): Patience {
  const failures = new Map<string, { count: number; since: number }>()
  let hasReceipts: boolean | undefined

  return {
    noteReceipts() {
      hasReceipts = true
    },
    isOver({ hash, number }, isDoubtSmall) {
      if (failures.size > MAX_REMEMBERED) failures.clear()
      const { count, since } = failures.get(hash) ?? { count: 0, since: Date.now() }
      failures.set(hash, { count: count + 1, since })
      if (hasReceipts === false) return true
      if (count + 1 < FAILURES || (hasReceipts && !isDoubtSmall)) return false
      const hasWaited = Date.now() - since >= MAX_LAG_MS
      if (hasWaited) hasReceipts ??= false
      return hasWaited || number < headers.getNewest() - MAX_LAG_BLOCKS
    },
  }
}
