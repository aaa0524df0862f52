import { checkKey, keysInRange } from '../table/range.js'
import { ABSENT } from '../table/SharedRows.js'
import { TableView } from '../table/TableView.js'
import type { RangeOptions, TableKey } from '../table/types.js'
import { DRAFT } from './settle.js'
import type { TableDraft } from './TableDraft.js'

export const tableHandle = (draft: TableDraft): TableView => new WritableTable(draft)

/** A table as a handler gets it. */
class WritableTable extends TableView {
  readonly #draft: TableDraft

  constructor(draft: TableDraft) {
    super()
    this.#draft = draft
    // So that `table.key = value` throws, and is not lost.
    Object.preventExtensions(Object.defineProperty(this, 'version', VERSION_PROPERTY))
  }

  get [DRAFT](): TableDraft {
    return this.#draft
  }

  override get size(): number {
    return this.#draft.version.size
  }

  override get(key: TableKey): unknown {
    return this.#draft.read(key)
  }

  override has(key: TableKey): boolean {
    return this.#draft.version.borrow().has(key)
  }

  override set(key: TableKey, value: unknown): this {
    checkKey(key)
    this.#draft.write(key, value)
    return this
  }

  override delete(key: TableKey): boolean {
    this.#draft.edit.checkRunning()
    if (!this.has(key)) return false
    this.#draft.write(key, ABSENT)
    return true
  }

  override keys(): IterableIterator<TableKey> {
    return this.#keysIn({})
  }

  override snapshot(): TableView {
    return this.#draft.snapshot()
  }

  protected override *rowsIn(range: RangeOptions<TableKey>): IterableIterator<[TableKey, unknown]> {
    for (const key of this.#keysIn(range)) yield [key, this.get(key)]
  }

  /** Goes by the keys at its start, and skips those deleted on the way. */
  *#keysIn(range: RangeOptions<TableKey>): IterableIterator<TableKey> {
    for (const key of keysInRange(this.#draft.version.sortedKeys(), range)) {
      if (this.has(key)) yield key
    }
  }
}

/** An own property, as in any table, because deep equality compares those. */
const VERSION_PROPERTY: PropertyDescriptor = {
  enumerable: true,
  configurable: true,
  get(this: TableView) {
    return this.snapshot().version
  },
}
