import { isObject } from '../../core/checks.js'
import type { Action } from '../../core/types.js'
import { diff, type OnChange } from '../patches/diff.js'
import type { Path } from '../patches/types.js'
import type { TableKey } from '../table/types.js'
import type { InheritedNames } from './InheritedNames.js'
import { DRAFT, settle } from './settle.js'

/** Up to this many keys, the simplest way to search or sort them is also the quickest. */
export const FEW = 16

/** One reducer's work on one block, as its drafts see it. */
export interface Edit {
  /** A draft that holds the slice under its reducer's name. */
  readonly top: Draft
  /** The action whose handler is running, if one is. */
  readonly action: Action | undefined
  /** How many actions have begun. */
  readonly actionCount: number
  /** Set once this handler has asked about a name like `constructor`. */
  readonly inherited: InheritedNames | undefined
  /** Called before each write. One after its handler has returned would be lost, so it throws. */
  checkRunning(): void
  /** For an object of its own that the handler puts in the state. */
  noteStored(value: object): void
  /** For a value like a Date that the handler is given. */
  watch(value: object): void
  /** The same as `inherited`, made if need be. */
  getInherited(): InheritedNames
  /** A draft of a frozen value. None for a value like a Date, which is only ever replaced. */
  open(value: object, home?: Slot): Draft | undefined
}

/** A key of a draft that a handler has written, or where it has found a container. */
export class Slot {
  /** The draft of what the state holds here. */
  child: Draft | undefined = undefined
  /** Whether the next checkpoint has to look at it. */
  isNoted = false
  /** Its place in the order in which keys were added or, in a table, rows were opened. */
  turn = 0
  /** Its place in the order of the next checkpoint's patches. */
  rank = 0
  /** What it held, or the draft of that, before the action of this number first changed it. */
  original: unknown = undefined
  changedIn = 0

  constructor(
    readonly owner: Draft,
    readonly key: unknown,
    /** What the handler finds here, or `ABSENT`. */
    public value: unknown,
  ) {}
}

export const draftOf = (value: unknown): Draft | undefined =>
  isObject(value) ? (value as { [DRAFT]?: Draft })[DRAFT] : undefined

/**
 * One container of the state, open for writing until its block ends. A write waits in a slot, and
 * `note` marks the way to it from the top. A checkpoint follows those marks, and `save` records the
 * change and puts it in the draft's own copy. Nothing else in the state is looked at.
 */
export abstract class Draft {
  /** What a handler gets. */
  abstract readonly handle: object
  protected readonly slots = new Map<unknown, Slot>()
  protected readonly noted: Slot[] = []
  /** How many levels it is below the top of its slice or row. */
  protected depth: number
  #path: Path | undefined

  constructor(
    readonly edit: Edit,
    /** Where the state holds it. None once something else has taken its place. */
    public home: Slot | undefined,
  ) {
    this.depth = home ? home.owner.depth + 1 : -1
  }

  /** Saves every noted slot, in the order of their patches. After the last, the action is over. */
  abstract checkpoint(onChange: OnChange, isLast: boolean): void

  /** A container with what the handler sees. */
  abstract contents(): object

  /** A frozen value with all that was saved by the last checkpoint. */
  abstract saved(): object

  /** The same, from before the running action. */
  abstract original(): object

  /** What it holds under a key, leaving aside slots, or `ABSENT`. */
  protected abstract readSaved(key: unknown): unknown

  protected abstract writeSaved(key: unknown, before: unknown, after: unknown): void

  protected abstract rankOf(slot: Slot): number

  /** Whether anything in it is waiting for a checkpoint. */
  isChanged(): boolean {
    return this.noted.length > 0
  }

  /** False if a path cannot lead into it. Then any change replaces it whole. */
  hasPaths(): boolean {
    return true
  }

  /** If it has no paths, and has only gained keys, it may save them itself. Says whether it did. */
  saveAdded?(onChange: OnChange): boolean

  get path(): Path {
    this.#path ??= this.home ? [...this.home.owner.path, this.home.key as TableKey] : []
    return this.#path
  }

  /** Every write comes through here. */
  protected note(slot: Slot): void {
    if (slot.isNoted) return
    slot.isNoted = true
    this.noted.push(slot)
    this.noteChange()
  }

  protected noteChange(): void {
    this.home?.owner.note(this.home)
  }

  protected addSlot(key: unknown, value: unknown): Slot {
    const slot = new Slot(this, key, value)
    this.slots.set(key, slot)
    return slot
  }

  /** A slot with a draft of the frozen object under a key, if that is a container. */
  protected openSlot(key: unknown, value: object): Slot {
    const slot = this.addSlot(key, value)
    slot.child = this.edit.open(value, slot)
    if (slot.child) slot.value = slot.child.handle
    return slot
  }

  /** What the handler is given for a value that is no object. */
  protected handOutPlain(value: unknown): unknown {
    if (value === 'constructor') this.edit.getInherited().hideAll()
    return value
  }

  protected handOut({ child, value, isNoted }: Slot): unknown {
    if (child) return value
    if (!isObject(value)) return this.handOutPlain(value)
    if (!isNoted) this.edit.watch(value)
    return value
  }

  protected saveNoted(onChange: OnChange, isLast: boolean): void {
    const noted = this.sortNoted()
    let kept = 0
    for (const slot of noted) {
      if (slot.isNoted) this.save(slot, onChange, isLast)
      if (slot.isNoted) noted[kept++] = slot
    }
    while (noted.length > kept) noted.pop()
  }

  protected sortNoted(): Slot[] {
    const { noted } = this
    if (noted.length < 2) return noted
    for (const slot of noted) slot.rank = this.rankOf(slot)
    if (noted.length > FEW) return noted.sort((a, b) => a.rank - b.rank)
    // An insertion sort, because `sort` takes longer to start than this does to finish.
    for (let end = 1; end < noted.length; end++) {
      const slot = noted[end] as Slot
      let at = end
      for (; at > 0 && (noted[at - 1] as Slot).rank > slot.rank; at--)
        noted[at] = noted[at - 1] as Slot
      noted[at] = slot
    }
    return noted
  }

  protected save(slot: Slot, onChange: OnChange, isLast: boolean): void {
    const { child, key, value } = slot
    if (child && value === child.handle) {
      const hasPaths = child.hasPaths()
      if (hasPaths) child.checkpoint(onChange, isLast)
      if (hasPaths || (isLast && child.saveAdded?.(onChange))) {
        slot.isNoted = child.noted.length > 0
        return
      }
    }
    this.replace(slot, value, onChange)
    // The handler may go on changing an object that it has put here, and nothing would tell.
    slot.isNoted = isObject(value) && !isLast
    if (isObject(value) && isLast) this.slots.delete(key)
  }

  /** Saves a frozen copy of `value` in place of what the slot's key held. */
  protected replace(slot: Slot, value: unknown, onChange: OnChange): void {
    const { child, key } = slot
    const held = this.readSaved(key)
    const before = child ? child.saved() : held
    const after = settle(value, before, this.depth + 1)
    if (slot.changedIn !== this.edit.actionCount) slot.original = child ?? before
    slot.changedIn = this.edit.actionCount
    if (child) child.home = slot.child = undefined
    if (!Object.is(held, after)) this.writeSaved(key, held, after)
    diff(this.path, key as TableKey, before, after, onChange)
  }

  /** Takes in what the drafts below it have saved. */
  protected collectChildren(): void {
    for (const { key, child } of this.slots.values()) {
      if (!child) continue
      const held = this.readSaved(key)
      const saved = child.saved()
      if (held !== saved) this.writeSaved(key, held, saved)
    }
  }
}
