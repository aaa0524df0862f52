import { type SortedKeys, sortKeys, withKey } from './SortedKeys.js'
import type { TableKey } from './types.js'

/** Stands for a key that is not there, which is not the same as one that holds undefined. */
export const ABSENT = Symbol('absent')

export function readRow(map: ReadonlyMap<TableKey, unknown>, key: TableKey): unknown {
  const value = map.get(key)
  return value !== undefined || map.has(key) ? value : ABSENT
}

/** The one Map that all versions of a table share, and the order of its keys once that is asked for. */
export class SharedRows {
  readonly map: Map<TableKey, unknown>
  /** The keys as they were last read in order, and those that have come or gone since. */
  #order: { sorted: SortedKeys; changed: Set<TableKey> } | undefined

  constructor(map: Map<TableKey, unknown>) {
    this.map = map
  }

  put(key: TableKey, before: unknown, after: unknown): void {
    if (after === ABSENT) this.map.delete(key)
    else this.map.set(key, after)
    if (!this.#order || (before !== ABSENT && after !== ABSENT)) return
    const { changed } = this.#order
    if (!changed.delete(key)) changed.add(key)
    // By now, sorting afresh is the quicker way.
    if (changed.size > 16 + this.map.size / 8) this.#order = undefined
  }

  sortedKeys(): SortedKeys {
    this.#order ??= { sorted: sortKeys(this.map.keys()), changed: new Set() }
    const order = this.#order
    for (const key of order.changed) order.sorted = withKey(order.sorted, key, this.map.has(key))
    order.changed.clear()
    return order.sorted
  }
}
