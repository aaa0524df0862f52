import { isPlainObject } from '../../core/checks.js'
import { isContainer } from '../../core/freezeDeep.js'
import type { Action } from '../../core/types.js'
import type { OnChange } from '../patches/diff.js'
import { isCollection } from '../table/containers.js'
import { TableView } from '../table/TableView.js'
import { ArrayDraft } from './ArrayDraft.js'
import { ContainerDraft } from './ContainerDraft.js'
import { collectionHandle } from './collectionHandle.js'
import type { Draft, Edit, Slot } from './Draft.js'
import { freezeStored, setRunning } from './handlerScope.js'
import { arrayHandle, handleOf, objectHandle } from './objectHandle.js'
import { TableDraft } from './TableDraft.js'
import { TopTraps } from './TopTraps.js'
import { tableHandle } from './tableHandle.js'

/** Lets the handlers of one block change one slice, and reports what they change. */
export class SliceEditor implements Edit {
  readonly top: ContainerDraft
  readonly stored: object[] = []
  action: Action | undefined = undefined
  actionCount = 0
  readonly #name: string
  readonly #onChange: OnChange
  #topTraps: TopTraps | undefined

  constructor(slice: unknown, name: string, onChange: OnChange) {
    this.top = new ContainerDraft(this, undefined, new Map([[name, slice]]), objectHandle)
    this.#name = name
    this.#onChange = onChange
  }

  open(value: object, home?: Slot): Draft | undefined {
    if (value instanceof TableView) return new TableDraft(this, home, value, tableHandle)
    if (Array.isArray(value)) return new ArrayDraft(this, home, value, arrayHandle)
    if (isCollection(value)) return new ContainerDraft(this, home, value, collectionHandle)
    if (!isContainer(value)) return undefined
    const isSlice = home?.owner === this.top && isPlainObject(value)
    return new ContainerDraft(this, home, value, isSlice ? this.#sliceHandle : objectHandle)
  }

  /** Calls a handler with a draft of the slice, and gives what it returns. */
  run<Context>(
    handler: (state: unknown, action: Action, context: Context) => unknown,
    action: Action,
    context: Context,
  ): unknown {
    const outer = setRunning(this)
    this.action = action
    this.actionCount++
    try {
      const state = this.top.read(this.#name)
      this.#topTraps?.beginAction()
      const returned = handler(state, action, context)
      this.checkpoint(true)
      freezeStored(this)
      return returned
    } finally {
      this.action = undefined
      setRunning(outer)
    }
  }

  /** Reports the writes that are not reported yet. The handler can go on with the same drafts. */
  checkpoint(isLast = false): void {
    this.#topTraps?.saveTables(isLast)
    if (this.top.isChanged()) this.top.checkpoint(this.#onChange, isLast)
  }

  /** The frozen slice, as the actions have left it. */
  result(): unknown {
    return (this.top.saved() as Map<string, unknown>).get(this.#name)
  }

  readonly #sliceHandle = (draft: ContainerDraft): object => {
    this.#topTraps = new TopTraps(draft, this.#onChange)
    return handleOf(this.#topTraps)
  }
}
