/** A table's key. `1`, `1n` and `'1'` are three keys. */
export type TableKey = string | number | bigint

/** Both ends are included, and need not be keys of the table. */
export interface RangeOptions<K extends TableKey> {
  /** The lowest key to give. Default: the table's first. */
  from?: K | undefined
  /** The highest key to give. Default: the table's last. */
  to?: K | undefined
  /** Gives the same rows, from `to` down to `from`. */
  reverse?: boolean | undefined
}

/** A table as it looks outside a handler. It iterates in key order: numbers first, then strings. */
export interface ReadonlyTable<K extends TableKey, V> extends Iterable<[K, V]> {
  readonly size: number
  get(key: K): V | undefined
  has(key: K): boolean
  keys(): IterableIterator<K>
  values(): IterableIterator<V>
  entries(): IterableIterator<[K, V]>
  /**
   * The rows between two keys, read as they are asked for.
   *
   * @example
   * const [newest] = history.range({ reverse: true })
   */
  range(options?: RangeOptions<K>): IterableIterator<[K, V]>
  forEach(visit: (value: V, key: K) => void): void
  /** The rows as an object, for `JSON.stringify`. */
  toJSON(): Record<string, V>
}

/** A table as it looks inside a handler. Object rows read from it are drafts. */
export interface Table<K extends TableKey, V> extends ReadonlyTable<K, V> {
  set(key: K, value: V): this
  delete(key: K): boolean
}
