import { readonlyError } from '../reducer/handlerScope.js'
import type { Table, TableKey } from './types.js'
import type { Version } from './Version.js'

/** The method that Node's `console.log` asks for. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom')

/** A read-only table: the kind that a state holds. */
export class TableView implements Table<TableKey, unknown> {
  version: Version

  constructor(version: Version) {
    this.version = version
  }

  get size(): number {
    return this.version.use().size
  }

  get(key: TableKey): unknown {
    return this.version.use().get(key)
  }

  has(key: TableKey): boolean {
    return this.version.use().has(key)
  }

  set(_key: TableKey, _value: unknown): this {
    throw readonlyError()
  }

  delete(_key: TableKey): boolean {
    throw readonlyError()
  }

  keys(): IterableIterator<TableKey> {
    return this.version.sortedKeys().values()
  }

  *values(): IterableIterator<unknown> {
    for (const [, value] of this.entries()) yield value
  }

  /** Reads all rows at once, or walking two versions side by side would swap them at every step. */
  entries(): IterableIterator<[TableKey, unknown]> {
    return this.version.entries().values()
  }

  forEach(visit: (value: unknown, key: TableKey) => void): void {
    for (const [key, value] of this.entries()) visit(value, key)
  }

  [Symbol.iterator](): IterableIterator<[TableKey, unknown]> {
    return this.entries()
  }

  /** A table with these rows that will never change. */
  snapshot(): TableView {
    return this
  }

  toJSON(): Record<string, unknown> {
    return Object.fromEntries(this.snapshot().entries())
  }

  [INSPECT](depth: number, options: object, inspect: (value: unknown, options: object) => string) {
    return inspect(this.snapshot().version.rows, { ...options, depth }).replace(/Map/, 'Table')
  }
}

export const viewOf = (version: Version): TableView => Object.freeze(new TableView(version))
