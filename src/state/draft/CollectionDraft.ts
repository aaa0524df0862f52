import { isObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { freezeShallow } from '../../core/freezeDeep.js'
import type { OnChange } from '../patches/diff.js'
import { Later } from '../patches/recorder.js'
import { readKey } from '../table/containers.js'
import { ABSENT } from '../table/SharedRows.js'
import type { TableKey } from '../table/types.js'
import { ContainerDraft } from './ContainerDraft.js'
import {
  type Collection,
  type CollectionHandle,
  collectionHandle,
  draftsOfHandles,
  putNatively,
} from './collectionHandle.js'
import type { Edit, Slot } from './Draft.js'
import { settle } from './settle.js'

/** So many values of a Map are checked for a write that went round its draft. */
const CHECKED_VALUES = 1000

/** For each frozen Map or Set, a handle that no draft is using. A block that only reads need not copy. */
const spares = /* @__PURE__ */ new WeakMap<object, object>()

/** The draft of a Map or a Set. Its handle is a real one, which it keeps up to date. */
export class CollectionDraft extends ContainerDraft {
  declare base: Collection
  declare readonly handle: CollectionHandle
  #hasOpenMembers = false
  #lastSaved: Later | undefined

  constructor(edit: Edit, home: Slot | undefined, base: Collection) {
    super(edit, home, base, () => spares.get(base) ?? collectionHandle(base))
    spares.delete(base)
    draftsOfHandles.set(this.handle, this)
  }

  override read(key: unknown): unknown {
    const value = super.read(key)
    if (isObject(value) && this.handle instanceof Map) putNatively(this.handle, key, value)
    return value
  }

  override write(key: unknown, value: unknown): void {
    const held = this.peek(key)
    super.write(key, value)
    if (isObject(key) && value !== ABSENT) this.edit.noteStored(key)
    if (this.handle instanceof Set && value === ABSENT) putNatively(this.handle, held, ABSENT)
    putNatively(this.handle, key, this.peek(key))
  }

  /** A Set can swap its objects for their drafts only all at once, or they would change places. */
  openMembers(): void {
    if (this.#hasOpenMembers) return
    const members = [...Set.prototype.values.call(this.handle)]
    this.#hasOpenMembers = true
    if (!members.some(isObject)) return
    Set.prototype.clear.call(this.handle)
    for (const member of members) putNatively(this.handle, member, this.read(member))
  }

  /**
   * With objects for keys, each action's patch holds the whole collection. While keys are only added,
   * all those versions are beginnings of one copy, and are made only if somebody asks for the patches.
   */
  override saveAdded(onChange: OnChange): boolean {
    const { noted, base, handle, home } = this
    const added = this.added.slice(this.addedAndSaved)
    const isNew = ({ key, value }: Slot): boolean => value !== ABSENT && !base.has(key)
    if (this.#hasOpenMembers || added.length !== noted.length || !noted.every(isNew)) return false
    const settled = added.map(({ value }) => settle(value, undefined, this.depth + 1))
    if (base instanceof Set && settled.some((member) => base.has(member))) return false

    const before = this.#lastSaved ?? this.saved()
    for (const [index, { key }] of added.entries()) {
      const value = settled[index]
      const savedKey = base instanceof Set ? value : key
      this.slots.delete(key)
      this.writeSaved(savedKey, ABSENT, value)
      putNatively(handle, key, ABSENT)
      putNatively(handle, savedKey, value)
    }
    noted.length = 0
    this.addedAndSaved = this.added.length
    this.#lastSaved = beginningOf(this.base)
    onChange(this.path.slice(0, -1), home?.key as TableKey, before, this.#lastSaved)
    return true
  }

  /** Ends the draft with its block, and leaves its handle for the next. */
  release(): void {
    const { handle } = this
    if (!this.home || this.isChanged()) return
    const saved = this.saved() as Collection
    let isSame = handle.size === saved.size
    if (saved instanceof Map) {
      for (const key of this.slots.keys()) putNatively(handle, key, readKey(saved, key))
      const values = Map.prototype.values.call(handle)
      let left = CHECKED_VALUES
      for (const value of saved.values()) {
        if (left-- === 0) break
        isSame &&= Object.is(value, values.next().value)
      }
    }
    if (!isSame) {
      throw new UsageError(
        `a native method wrote to ${this.path.join('.')}, and would not be undone. Call its own \`set\`, \`add\` or \`delete\`.`,
      )
    }
    draftsOfHandles.set(handle, undefined)
    if (!this.#hasOpenMembers) spares.set(saved, handle)
  }

  protected override save(slot: Slot, onChange: OnChange, isLast: boolean): void {
    super.save(slot, onChange, isLast)
    // What the handler stored has been copied.
    if (isObject(slot.value)) putNatively(this.handle, slot.key, this.peek(slot.key))
  }
}

function beginningOf(growing: Collection): Later {
  const { size } = growing
  const Kind = growing.constructor as new (entries: unknown[]) => object
  return new Later(() => freezeShallow(new Kind([...growing].slice(0, size))))
}
