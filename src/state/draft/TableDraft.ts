import { describe, isObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { freezeShallow } from '../../core/freezeDeep.js'
import type { OnChange } from '../patches/diff.js'
import type { Path } from '../patches/types.js'
import { copyOf, isDrafted, putKey, readKey } from '../table/containers.js'
import { TableView, viewOf } from '../table/TableView.js'
import type { TableKey } from '../table/types.js'
import { Version } from '../table/Version.js'
import { Draft, draftOf, type Edit, Slot } from './Draft.js'
import { settle } from './settle.js'

/**
 * The draft of a table. It has no copy, but a fork of its version, and slots only for object rows.
 * Each `set` and `delete` is saved at once, since each gives patches of its own.
 */
export class TableDraft extends Draft {
  readonly handle: TableView
  /** Its rows, apart from what the drafts of rows hold. */
  version: Version
  /** If set, takes changes as they are saved. Otherwise they wait for a checkpoint. */
  onChange: OnChange | undefined = undefined
  #lastSnapshot: TableView
  #waiting: Parameters<OnChange>[] = []
  /** Key, what it held, key…: the rows that the running action has set or deleted. */
  #replaced: unknown[] = []
  #replacedCount = 0
  /** The turns up to here were those of earlier actions. */
  #oldTurns = 0
  #turns = 0
  #action = 0
  /** The handler's own objects that `table()` made rows of, each with its last copy. */
  #origins: Map<TableKey, [own: object, copy: unknown]> | undefined = undefined

  constructor(
    edit: Edit,
    home: Slot | undefined,
    base: TableView,
    createHandle: (draft: TableDraft) => TableView,
  ) {
    super(edit, home)
    this.depth = -1
    this.version = base.version
    this.#lastSnapshot = base
    this.handle = createHandle(this)
  }

  /** The handler may go on changing an object that it gave to `table()`. */
  follow(key: TableKey, own: object): void {
    this.#origins ??= new Map()
    this.#origins.set(key, [own, this.readSaved(key)])
  }

  read(key: TableKey): unknown {
    if (this.#origins) this.#copyAgain(key)
    const row = this.version.borrow().get(key)
    if (!isObject(row)) return this.handOutPlain(row)
    const slot = this.slots.get(key) ?? this.openSlot(key, row)
    this.#keepUp()
    if (slot.turn <= this.#oldTurns) this.#takeTurn(slot)
    return this.handOut(slot)
  }

  /** `ABSENT` removes the row. */
  write(key: TableKey, value: unknown): void {
    this.edit.checkRunning()
    this.#origins?.delete(key)
    const onChange = this.onChange ?? this.#waitForCheckpoint
    const slot = this.slots.size > 0 ? this.slots.get(key) : undefined
    const before = this.readSaved(key)
    this.#keepUp()
    this.#replaced[this.#replacedCount++] = key
    this.#replaced[this.#replacedCount++] = slot?.child ?? before
    if (slot || isObject(value)) {
      this.#writeObject(slot ?? new Slot(this, key, value), value, onChange)
      return
    }
    if (Object.is(before, value)) return
    this.writeSaved(key, before, value)
    onChange(this.path, key, before, value)
  }

  checkpoint(onChange: OnChange, isLast: boolean): void {
    for (const change of this.#waiting) onChange(change[0], change[1], change[2], change[3])
    if (this.#waiting.length > 0) this.#waiting = []
    if (this.noted.length > 0) this.saveNoted(onChange, isLast)
  }

  /** A table that will never change, with the rows as the handler sees them. */
  snapshot(): TableView {
    for (const slot of this.sortNoted()) {
      if (slot.isNoted) this.replace(slot, slot.value, this.onChange ?? this.#waitForCheckpoint)
    }
    return this.#seal()
  }

  /** The same, but saves nothing, and so leaves the patches as they would be. */
  contents(): object {
    return this.noted.reduce<object>(
      (table, { key, value, isNoted }) =>
        isNoted ? withValueAt(table, [key as TableKey], settle(value)) : table,
      this.#seal(),
    )
  }

  saved(): object {
    const levels = this.path.length
    return this.#waiting.reduceRight<object>(
      (later, [path, key, before]) => withValueAt(later, [...path.slice(levels), key], before),
      this.#seal(),
    )
  }

  original(): object {
    this.#keepUp()
    let table: object = this.#seal()
    for (const { key, child, original, changedIn } of this.slots.values()) {
      const was = changedIn === this.edit.actionCount ? original : child
      if (was instanceof Draft) table = withValueAt(table, [key as TableKey], was.original())
    }
    for (let at = this.#replacedCount - 2; at >= 0; at -= 2) {
      const was = this.#replaced[at + 1]
      const row = was instanceof Draft ? was.original() : was
      table = withValueAt(table, [this.#replaced[at] as TableKey], row)
    }
    return table
  }

  override isChanged(): boolean {
    return super.isChanged() || this.#waiting.length > 0
  }

  protected readSaved(key: unknown): unknown {
    this.version.borrow()
    return this.version.read(key as TableKey)
  }

  protected writeSaved(key: unknown, before: unknown, after: unknown): void {
    const parent = this.#lastSnapshot.version
    if (this.version === parent) this.version = new Version(parent)
    this.version.write(parent, key as TableKey, before, after)
  }

  protected rankOf({ turn }: Slot): number {
    return turn
  }

  #writeObject(slot: Slot, value: unknown, onChange: OnChange): void {
    if (slot.child && value === slot.child.handle && this.#isInState()) {
      slot.value = value
      this.#takeTurn(slot)
      const wasNoted = slot.isNoted
      if (wasNoted) this.save(slot, onChange, false)
      slot.isNoted = wasNoted
      return
    }
    const isOwn = isObject(value) && !draftOf(value)
    if (isOwn) this.edit.noteStored(value)
    this.replace(slot, value, onChange)
    if (isOwn ? isDrafted(value as object) && !Object.isFrozen(value) : isObject(value)) {
      slot.value = value
      this.slots.set(slot.key, slot)
      this.#takeTurn(slot)
      this.note(slot)
    } else {
      slot.isNoted = false
      this.slots.delete(slot.key)
    }
  }

  /** Rows are saved in the order in which their action came to them. */
  #takeTurn(slot: Slot): void {
    slot.turn = ++this.#turns
  }

  /** Forgets what only an earlier action needed. */
  #keepUp(): void {
    if (this.#action === this.edit.actionCount) return
    this.#action = this.edit.actionCount
    this.#oldTurns = this.#turns
    this.#replacedCount = 0
  }

  #isInState(): boolean {
    let top: Draft = this
    while (top.home) top = top.home.owner
    return top === this.edit.top
  }

  readonly #waitForCheckpoint: OnChange = (parent, key, before, after) => {
    this.#waiting.push([parent, key, before, after])
    this.noteChange()
  }

  #copyAgain(key: TableKey): void {
    const origin = this.#origins?.get(key)
    if (!origin) return
    const [own, before] = origin
    origin[1] = settle(own, before)
    if (origin[1] === before) return
    if (this.slots.has(key)) {
      throw new UsageError(
        `the object that table() got for ${describe(key)} changed after its row was read. Change the row.`,
      )
    }
    this.writeSaved(key, before, origin[1])
  }

  #seal(): TableView {
    if (this.#origins) for (const key of this.#origins.keys()) this.#copyAgain(key)
    this.collectChildren()
    if (this.#lastSnapshot.version !== this.version) this.#lastSnapshot = viewOf(this.version)
    return this.#lastSnapshot
  }
}

/** A frozen value like this one, with another value at the end of a path. */
function withValueAt(container: object, [key, ...rest]: Path, value: unknown): object {
  const before = readKey(container, key)
  const after = rest.length > 0 ? withValueAt(before as object, rest, value) : value
  if (Object.is(before, after)) return container
  if (container instanceof TableView) {
    const fork = new Version(container.version)
    fork.write(container.version, key as TableKey, before, after)
    return viewOf(fork)
  }
  const copy = copyOf(container)
  putKey(copy, key, after)
  return freezeShallow(copy)
}
