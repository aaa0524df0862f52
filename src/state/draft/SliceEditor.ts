import { describe, isPlainObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { freezeDeep, isContainer } from '../../core/freezeDeep.js'
import type { Action } from '../../core/types.js'
import type { OnChange } from '../patches/diff.js'
import { isCollection, isDrafted } from '../table/containers.js'
import { readonlyError, TableView } from '../table/TableView.js'
import { ArrayDraft } from './ArrayDraft.js'
import { backUp, type Restore } from './backUp.js'
import { CollectionDraft } from './CollectionDraft.js'
import { ContainerDraft } from './ContainerDraft.js'
import type { Draft, Edit, Slot } from './Draft.js'
import { InheritedNames, mentionsConstructor } from './InheritedNames.js'
import { arrayHandle, handleOf, objectHandle } from './objectHandle.js'
import { TableDraft } from './TableDraft.js'
import { TopTraps } from './TopTraps.js'
import { tableHandle } from './tableHandle.js'

// The library's one module variable. `table()` takes no context, so this is the only way for it to
// know that a handler is calling. Handlers are synchronous, so it is empty between calls, and
// carries nothing from one store to another.
let running: Edit | undefined

/** The edit whose handler is running. */
export const runningEdit = (): Edit | undefined => running

/** Lets the handlers of one block change one slice, and reports what they change. */
export class SliceEditor implements Edit {
  readonly top: ContainerDraft
  action: Action | undefined = undefined
  actionCount = 0
  inherited: InheritedNames | undefined = undefined
  /** Whether the last handler tried to write, even what was there already. */
  hasWritten = false
  #topTraps: TopTraps | undefined
  readonly #name: string
  readonly #onChange: OnChange
  readonly #stored: object[] = []
  /** The values that cannot be frozen. One that the handler brought itself has no backup. */
  readonly #watched = new Map<object, Restore | undefined>()
  readonly #collections: CollectionDraft[] = []

  constructor(slice: unknown, name: string, onChange: OnChange) {
    this.top = new ContainerDraft(this, undefined, new Map([[name, slice]]), objectHandle)
    this.#name = name
    this.#onChange = onChange
  }

  open(value: object, home?: Slot): Draft | undefined {
    if (value instanceof TableView) return new TableDraft(this, home, value, tableHandle)
    if (Array.isArray(value)) return new ArrayDraft(this, home, value, arrayHandle)
    if (!isDrafted(value)) return undefined
    if (isCollection(value)) {
      const draft = new CollectionDraft(this, home, value)
      this.#collections.push(draft)
      return draft
    }
    const isSlice = home?.owner === this.top && isPlainObject(value)
    return new ContainerDraft(this, home, value, isSlice ? this.#sliceHandle : objectHandle)
  }

  /** Calls a handler with a draft of the slice, and gives what it returns. */
  run<Context>(
    handler: (state: unknown, action: Action, context: Context) => unknown,
    action: Action,
    context: Context,
    inherited?: InheritedNames,
  ): unknown {
    const outer = running
    running = this
    this.action = action
    this.actionCount++
    this.inherited = inherited
    this.hasWritten = false
    try {
      const state = this.top.read(this.#name)
      this.#topTraps?.beginAction()
      const returned = handler(state, action, context)
      this.checkpoint(true)
      // A stored object may be a shared default. Changed again, it would carry writes past an undo.
      while (this.#stored.length > 0) freezeDeep(this.#stored.pop())
      return returned
    } finally {
      this.action = undefined
      running = outer
      this.inherited?.restore()
      if (this.#watched.size > 0) this.#refuseChangesInPlace()
    }
  }

  checkRunning(): void {
    if (!this.action) throw readonlyError()
    this.hasWritten = true
  }

  noteStored(value: object): void {
    // It may be the payload, and editing it must not edit the source's block. Freezing every action
    // up front was measured to cost a third more time.
    if (this.#stored.push(value) === 1) freezeDeep(this.action)
    if (!isContainer(value) && !this.#watched.has(value)) this.#watched.set(value, undefined)
  }

  watch(value: object): void {
    if (this.action && !this.#watched.has(value)) this.#watched.set(value, backUp(value))
  }

  getInherited(): InheritedNames {
    this.inherited ??= new InheritedNames(
      this.action && !mentionsConstructor(this.action) ? undefined : [],
    )
    return this.inherited
  }

  /** Reports the writes that are not reported yet. The handler can go on with the same drafts. */
  checkpoint(isLast = false): void {
    this.#topTraps?.saveTables(isLast)
    if (this.top.isChanged()) this.top.checkpoint(this.#onChange, isLast)
  }

  /** The frozen slice, as the actions have left it. */
  result(): unknown {
    const slice = (this.top.saved() as Map<string, unknown>).get(this.#name)
    for (const draft of this.#collections) draft.release()
    return slice
  }

  #refuseChangesInPlace(): void {
    const [changed] = [...this.#watched].filter(([, restore]) => restore?.())
    this.#watched.clear()
    if (!changed) return
    throw new UsageError(
      `${describe(changed[0])} was changed in place, which no undo would reach. Store a changed copy.`,
    )
  }

  readonly #sliceHandle = (draft: ContainerDraft): object => {
    this.#topTraps = new TopTraps(draft, this.#onChange)
    return handleOf(this.#topTraps)
  }
}
