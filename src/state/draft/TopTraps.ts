import { isFunction, isObject } from '../../core/checks.js'
import type { OnChange } from '../patches/diff.js'
import { ABSENT } from '../table/SharedRows.js'
import type { ContainerDraft } from './ContainerDraft.js'
import { draftOf } from './Draft.js'
import { ObjectTraps } from './objectHandle.js'
import { TableDraft } from './TableDraft.js'

type Key = string | symbol

/**
 * The traps of a slice itself, which add one rule about the order of patches. As long as a handler
 * keeps to the tables at the top of its slice, its patches come in the order of its writes. Once it
 * touches anything else, the rest come in the order of the state's keys.
 */
export class TopTraps extends ObjectTraps {
  readonly #onChange: OnChange
  #keepsToTables = true
  #tables: TableDraft[] = []

  constructor(draft: ContainerDraft, onChange: OnChange) {
    super(draft)
    this.#onChange = onChange
  }

  beginAction(): void {
    this.#keepsToTables = true
  }

  saveTables(isLast: boolean): void {
    for (const table of this.#tables) table.checkpoint(this.#onChange, isLast)
  }

  override get(target: object, key: Key, handle: object): unknown {
    if (!this.#keepsToTables) return super.get(target, key, handle)
    for (const table of this.#tables) if (table.home?.key === key) return table.handle
    const value = super.get(target, key, handle)
    const table = draftOf(value)
    if (table instanceof TableDraft) {
      table.onChange = this.#onChange
      this.#tables.push(table)
    } else if (isObject(value) || (value ?? undefined) === undefined) this.#leaveTables()
    else if (isFunction(value) && this.draft.peek(key) === ABSENT) this.#leaveTables()
    return value
  }

  override has(target: object, key: Key): boolean {
    this.#leaveTables()
    return super.has(target, key)
  }

  override set(target: object, key: Key, value: unknown, handle: object): boolean {
    this.#leaveTables()
    return super.set(target, key, value, handle)
  }

  override deleteProperty(target: object, key: Key): boolean {
    this.#leaveTables()
    return super.deleteProperty(target, key)
  }

  override ownKeys(target: object): Key[] {
    this.#leaveTables()
    return super.ownKeys(target)
  }

  override getOwnPropertyDescriptor(target: object, key: Key): PropertyDescriptor | undefined {
    this.#leaveTables()
    return super.getOwnPropertyDescriptor(target, key)
  }

  #leaveTables(): void {
    this.#keepsToTables = false
    if (this.#tables.length === 0) return
    this.saveTables(false)
    for (const table of this.#tables) table.onChange = undefined
    this.#tables = []
  }
}
