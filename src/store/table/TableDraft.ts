import { check, isObject } from '../../core/checks.js'
import { isEditable, openDraft } from '../reducer/draft.js'
import { checkInHandler, noteStored } from '../reducer/handlerScope.js'
import { settle } from '../reducer/settle.js'
import { TableView, viewOf } from './TableView.js'
import type { TableKey } from './types.js'
import { ABSENT, type OnWrite, readRow } from './Version.js'

export const editTable = (table: TableView): TableDraft => new TableDraft(table)

export function checkKey(key: unknown): void {
  const isKey =
    typeof key === 'string' ||
    typeof key === 'bigint' ||
    (typeof key === 'number' && !Number.isNaN(key))
  check(isKey, "a table's key", 'a string, a number or a bigint', key)
}

/** A writable table: the kind that a handler gets. It writes to a fork of the table it came from. */
export class TableDraft extends TableView {
  #lastSnapshot: TableView
  /** Object rows that the handler holds, and may change without telling the table. */
  readonly #openRows = new Map<TableKey, unknown>()
  #onWrite: OnWrite | undefined

  constructor(base: TableView) {
    super(base.version)
    this.#lastSnapshot = base
    // So that `table.key = value` throws, and is not lost.
    Object.preventExtensions(this)
  }

  override get(key: TableKey): unknown {
    const row = this.version.use().get(key)
    if (!isObject(row)) return row
    let open = this.#openRows.get(key)
    if (!open) {
      open = openDraft(row, editTable)
      this.#openRows.set(key, open)
    }
    return open
  }

  override set(key: TableKey, value: unknown): this {
    checkInHandler()
    checkKey(key)
    if (!isObject(value)) {
      this.#replace(key, value)
    } else {
      noteStored(value)
      this.#replace(key, settle(value, this.version.use().get(key)))
      if (isEditable(value)) this.#openRows.set(key, value)
    }
    return this
  }

  override delete(key: TableKey): boolean {
    checkInHandler()
    if (!this.has(key)) return false
    this.#replace(key, ABSENT)
    return true
  }

  /** Goes by the keys at its start, and skips those deleted on the way. */
  override *keys(): IterableIterator<TableKey> {
    for (const key of this.version.sortedKeys()) if (this.has(key)) yield key
  }

  override *entries(): IterableIterator<[TableKey, unknown]> {
    for (const key of this.keys()) yield [key, this.get(key)]
  }

  override snapshot(): TableView {
    this.saveRows()
    if (this.#lastSnapshot.version !== this.version) this.#lastSnapshot = viewOf(this.version)
    return this.#lastSnapshot
  }

  /** Reports each write as it happens, which spares a caller the snapshots and their diff. */
  watch(onWrite: OnWrite | undefined): void {
    this.#onWrite = onWrite
  }

  /** Writes what the handler has changed in its open rows. */
  saveRows(): void {
    if (this.#openRows.size === 0) return
    for (const [key, open] of this.#openRows) {
      this.#write(key, settle(open, this.version.use().get(key)))
    }
  }

  closeRows(): void {
    if (this.#openRows.size > 0) this.#openRows.clear()
  }

  #replace(key: TableKey, value: unknown): void {
    if (this.#openRows.size > 0) this.#openRows.delete(key)
    this.#write(key, value)
  }

  #write(key: TableKey, value: unknown): void {
    const before = readRow(this.version.use(), key)
    if (Object.is(before, value)) return
    const parent = this.#lastSnapshot.version
    if (this.version === parent) this.version = parent.fork()
    this.version.write(parent, key, before, value)
    this.#onWrite?.(key, before, value)
  }
}
