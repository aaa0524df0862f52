import { isObject, isPlainObject } from '../../core/checks.js'
import { freezeShallow } from '../../core/freezeDeep.js'
import type { OnChange } from '../patches/diff.js'
import {
  copyOf,
  isCollection,
  isKey,
  isKeyed,
  keysOf,
  putKey,
  readField,
  readKey,
} from '../table/containers.js'
import { ABSENT } from '../table/SharedRows.js'
import { TableView } from '../table/TableView.js'
import { Draft, draftOf, type Edit, FEW, type Slot } from './Draft.js'
import { hasSameChildren } from './settle.js'

/** No array index gets this high, and no count of keys. */
const BAND = 2 ** 32

/** The draft of an object, a Map or a Set. It copies its container once, at the first change saved. */
export class ContainerDraft extends Draft {
  readonly handle: object
  readonly prototype: object | null
  /** The frozen container, and later the copy. */
  base: object
  /** A slot for each time that a key was added. A slot's `turn` is its last place here, from 1. */
  protected readonly added: Slot[] = []
  protected addedAndSaved = 0
  listedIn = 0
  readonly #isCollection: boolean
  #isCopy = false
  /** Whether a key was removed and added again since the last checkpoint, which puts it last. */
  #hasMovedKey = false
  #hasPaths: boolean | undefined
  #places: Map<unknown, number> | undefined

  constructor(
    edit: Edit,
    home: Slot | undefined,
    base: object,
    createHandle: (draft: never) => object,
  ) {
    super(edit, home)
    this.base = base
    this.prototype = Object.getPrototypeOf(base)
    this.#isCollection = isCollection(base)
    if (this.prototype === Object.prototype) this.#hasPaths = true
    this.handle = createHandle(this as never)
  }

  /** What the handler finds under a key, or `ABSENT`. A container comes as a draft. */
  read(key: unknown): unknown {
    const slot = this.slots.get(key)
    if (slot) return this.handOut(slot)
    const value = this.readSaved(key)
    return isObject(value) ? this.handOut(this.openSlot(key, value)) : this.handOutPlain(value)
  }

  /** Whether the latest action has gone through its keys, as a spread or a comparison does. */
  isListed(): boolean {
    return this.listedIn === this.edit.actionCount
  }

  /** The same as `read`, but opens no draft. */
  peek(key: unknown): unknown {
    const slot = this.slots.get(key)
    return slot ? slot.value : this.readSaved(key)
  }

  /** `ABSENT` removes the key. */
  write(key: unknown, given: unknown): void {
    this.edit.checkRunning()
    this.edit.inherited?.noteWrite(this, key, given)
    const slot = this.slots.get(key) ?? this.#slotFor(key)
    const value = isObject(given) && !draftOf(given) ? this.#takeIn(given, slot) : given
    if (Object.is(slot.value, value)) return
    if (slot.value === ABSENT || value === ABSENT) this.countKey(slot, value !== ABSENT)
    slot.value = value
    this.note(slot)
  }

  /** A container with what the handler sees: drafts and its own objects are still in it. */
  contents(): object {
    if (!this.isChanged()) return this.saved()
    const copy = this.#withSlots()
    return copy instanceof Set ? new Set(Array.from(copy, (key) => this.peek(key))) : copy
  }

  checkpoint(onChange: OnChange, isLast: boolean): void {
    this.saveNoted(onChange, isLast)
    if (this.added.length > this.addedAndSaved) this.#saveOrder()
  }

  saved(): object {
    this.collectChildren()
    if (this.#isCopy) freezeShallow(this.base)
    this.#isCopy = false
    return this.base
  }

  original(): object {
    const saved = this.saved()
    let copy: object | undefined
    for (const { key, child, original, changedIn } of this.slots.values()) {
      const was = changedIn === this.edit.actionCount ? original : (child ?? readKey(saved, key))
      const value = was instanceof Draft ? was.original() : was
      if (Object.is(value, readKey(copy ?? saved, key))) continue
      copy ??= copyOf(saved)
      putKey(copy, key, value)
    }
    return copy ? freezeShallow(copy) : saved
  }

  override hasPaths(): boolean {
    this.#hasPaths ??= isPlainObject(this.base) || Array.isArray(this.base) || isKeyed(this.base)
    return this.#hasPaths
  }

  protected readSaved(key: unknown): unknown {
    return this.#isCollection ? readKey(this.base, key) : readField(this.base, key)
  }

  protected writeSaved(key: unknown, _before: unknown, after: unknown): void {
    if (!this.#isCopy) this.base = copyOf(this.base)
    this.#isCopy = true
    putKey(this.base, key, after)
  }

  protected countKey(slot: Slot, isAdded: boolean): void {
    if (!isAdded) return
    // `checkpoint` adds keys in the order of their patches, which for one that came back is wrong.
    this.#hasMovedKey ||= this.readSaved(slot.key) !== ABSENT
    slot.turn = this.added.push(slot)
    if (!isKey(slot.key)) this.#hasPaths = false
  }

  /** Patches follow the container's own order: first the keys that it had, and then the new ones. */
  protected rankOf({ key, turn }: Slot): number {
    const isNew = this.readSaved(key) === ABSENT
    // An object lists its whole numbers first.
    if (!this.#isCollection && isIndex(key)) return Number(key) + (isNew ? 3 * BAND : 0)
    if (isNew) return 4 * BAND + turn
    if (!this.#places) {
      const keys = keysOf(this.base)
      if (keys.length <= FEW) return BAND + keys.indexOf(key)
      this.#places = new Map()
      for (const known of keys) this.#places.set(known, BAND + this.#places.size)
    }
    return this.#places.get(key) as number
  }

  #withSlots(): object {
    const copy = copyOf(this.base)
    for (const { key, value } of this.added.slice(this.addedAndSaved)) {
      putKey(copy, key, ABSENT)
      putKey(copy, key, value)
    }
    for (const { key, value } of this.slots.values()) putKey(copy, key, value)
    return copy
  }

  #saveOrder(): void {
    const added = this.added.slice(this.addedAndSaved)
    this.addedAndSaved = this.added.length
    for (const { key, turn } of added) this.#places?.set(key, 2 * BAND + turn)
    if (!this.#hasMovedKey) return
    this.#hasMovedKey = false
    const copy = this.#isCopy ? this.base : copyOf(this.base)
    for (const { key } of added) {
      const value = readKey(copy, key)
      putKey(copy, key, ABSENT)
      putKey(copy, key, value)
    }
    this.#isCopy ||= !hasSameChildren(copy, this.base)
    if (this.#isCopy) this.base = copy
  }

  #slotFor(key: unknown): Slot {
    const value = this.readSaved(key)
    return isObject(value) ? this.openSlot(key, value) : this.addSlot(key, value)
  }

  /** An object that is no draft stays the handler's own, unless it came out of a state. */
  #takeIn(value: object, { child }: Slot): object {
    this.edit.noteStored(value)
    const isOfState =
      value instanceof TableView || (Object.isFrozen(value) && value === child?.original())
    return (isOfState && this.edit.open(value)?.handle) || value
  }
}

export function isIndex(key: unknown): boolean {
  if (typeof key !== 'string') return false
  const code = key.charCodeAt(0)
  return code >= 48 && code <= 57 && String(Number(key) >>> 0) === key
}
