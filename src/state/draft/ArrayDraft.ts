import { check } from '../../core/checks.js'
import { checkHoles } from '../../core/freezeDeep.js'
import type { OnChange } from '../patches/diff.js'
import { ABSENT } from '../table/SharedRows.js'
import { ContainerDraft } from './ContainerDraft.js'
import type { Slot } from './Draft.js'

/** The draft of an array. Its keys are numbers, and its holes become `undefined` when it is saved. */
export class ArrayDraft extends ContainerDraft {
  declare base: unknown[]
  /** As the handler sees it. */
  size = (this as ArrayDraft).base.length
  #firstHole = Number.POSITIVE_INFINITY

  resize(length: number): void {
    this.edit.checkRunning()
    check(length >>> 0 === length, "an array's length", 'a whole number', length)
    for (let index = length; index < this.size; index++) {
      if (this.peek(index) !== ABSENT) this.write(index, ABSENT)
    }
    if (length > this.size) this.#growTo(length)
    this.size = length
  }

  override isChanged(): boolean {
    return super.isChanged() || this.size !== this.base.length
  }

  override contents(): object {
    if (!this.isChanged()) return this.saved()
    this.#checkHoles()
    return Array.from({ length: this.size }, (_, index) => {
      const item = this.peek(index)
      return item === ABSENT ? undefined : item
    })
  }

  override checkpoint(onChange: OnChange, isLast: boolean): void {
    this.#checkHoles()
    for (let index = this.#firstHole; index < this.size; index++) {
      if (this.peek(index) === ABSENT) this.write(index, undefined)
    }
    this.#firstHole = Number.POSITIVE_INFINITY
    super.checkpoint(onChange, isLast)
  }

  protected override countKey({ key }: Slot, isAdded: boolean): void {
    if (!isAdded) return
    if ((key as number) > this.size) this.#growTo(key as number)
    this.size = Math.max(this.size, (key as number) + 1)
  }

  /** Removals go last and from the end, so that none shifts an item that a later one names. */
  protected override rankOf({ key }: Slot): number {
    return (key as number) < this.size ? (key as number) : Number.MAX_SAFE_INTEGER - (key as number)
  }

  #growTo(length: number): void {
    this.#firstHole = Math.min(this.#firstHole, this.size)
    this.size = length
    this.noteChange()
  }

  /** It counts a few too few, so that it can answer without a walk. */
  #checkHoles(): void {
    checkHoles(this.size - this.base.length - this.noted.length)
  }
}
