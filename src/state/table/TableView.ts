import { UsageError } from '../../core/errors.js'
import { checkRange, keysInRange } from './range.js'
import { ABSENT } from './SharedRows.js'
import type { RangeOptions, Table, TableKey } from './types.js'
import { Version } from './Version.js'

/** The method that Node's `console.log` asks for. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom')

export const readonlyError = (): UsageError =>
  new UsageError('state is read-only here. Write through the state that a handler is given.')

/** A read-only table: the kind that a state holds. */
export class TableView implements Table<TableKey, unknown> {
  declare version: Version

  get size(): number {
    return this.version.size
  }

  get(key: TableKey): unknown {
    const row = this.version.read(key)
    return row === ABSENT ? undefined : row
  }

  has(key: TableKey): boolean {
    return this.version.read(key) !== ABSENT
  }

  set(_key: TableKey, _value: unknown): this {
    throw readonlyError()
  }

  delete(_key: TableKey): boolean {
    throw readonlyError()
  }

  range(options: RangeOptions<TableKey> = {}): IterableIterator<[TableKey, unknown]> {
    checkRange(options)
    return this.rowsIn({ ...options })
  }

  keys(): IterableIterator<TableKey> {
    return keysInRange(this.version.sortedKeys(), {})
  }

  *values(): IterableIterator<unknown> {
    for (const [, value] of this.entries()) yield value
  }

  entries(): IterableIterator<[TableKey, unknown]> {
    return this.rowsIn({})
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

  /** Reads ever more rows at once, or writes to a later version would swap the Map at every step. */
  protected *rowsIn(range: RangeOptions<TableKey>): IterableIterator<[TableKey, unknown]> {
    let rows: [TableKey, unknown][] = []
    let count = 1
    for (const key of keysInRange(this.version.sortedKeys(), range)) {
      if (rows.push([key, this.get(key)]) < count) continue
      yield* rows
      rows = []
      count *= 2
    }
    yield* rows
  }
}

export function viewOf(version: Version): TableView {
  const view = new TableView()
  view.version = version
  return Object.freeze(view) as TableView
}

/** A table that keeps this Map, whose rows are frozen. */
export const tableOf = (rows: Map<TableKey, unknown>): TableView => viewOf(new Version(rows))
