import { createDraft } from 'immer'
import { isObject, isPlainObject } from '../../core/checks.js'
import { diff, type OnChange } from '../patches/diff.js'
import { editTable, type TableDraft } from '../table/TableDraft.js'
import { TableView } from '../table/TableView.js'
import { type Draft, guard, openDraft } from './draft.js'
import { settle } from './settle.js'

/** Lets the handlers of one block change one slice, and reports what they change. */
export interface SliceEditor {
  /** What the next handler gets as its state. */
  beginAction(): unknown
  /** Reports the writes that are not reported yet. The handler can go on with the same drafts. */
  checkpoint(): void
  endAction(): void
  /** The frozen slice, as the actions have left it. */
  result(): unknown
}

/**
 * Most handlers touch only tables at the top of their slice. Those report each write themselves, so
 * no immer draft is opened for them. Once a handler reaches for anything else, the rest of its
 * action runs on a draft, whose writes are found by comparing checkpoints.
 */
export function editSlice(slice: unknown, name: string, onChange: OnChange): SliceEditor {
  /** The slice at the last checkpoint, apart from what was written to `tables` since. */
  let base = slice as Draft
  let draft: unknown
  let tables: { key: string; table: TableDraft }[] = []

  function peek(key: string | symbol): unknown {
    if (draft || typeof key === 'symbol') return undefined
    for (const known of tables) if (known.key === key) return known.table
    if (!Object.hasOwn(base, key)) return undefined
    const value = base[key]
    if (!(value instanceof TableView)) return isObject(value) ? undefined : value

    const table = editTable(value)
    const path = [name, key]
    table.watch((row, before, after) => {
      if (isObject(after)) diff(path, row, before, after, onChange)
      else onChange(path, row, before, after)
    })
    tables.push({ key, table })
    return table
  }

  function result(): Draft {
    for (const { key, table } of tables) {
      const snapshot = table.snapshot()
      if (snapshot !== base[key]) base = Object.freeze({ ...base, [key]: snapshot })
    }
    return base
  }

  function open(): Draft {
    if (draft) return draft as Draft
    const opened = createDraft(result())
    // The handler may hold these tables already, so they move into the draft.
    for (const { key, table } of tables) {
      table.watch(undefined)
      opened[key] = table
    }
    tables = []
    draft = opened
    return opened
  }

  function checkpoint(): void {
    if (!draft) {
      for (const { table } of tables) table.saveRows()
      return
    }
    const before = base
    base = settle(draft, before) as Draft
    diff([], name, before, base, onChange)
  }

  const lazyState = isPlainObject(slice) ? guard(open, false, editTable, peek) : undefined

  return {
    beginAction() {
      if (!lazyState) draft = openDraft(base, editTable)
      return lazyState ?? draft
    },
    checkpoint,
    endAction() {
      checkpoint()
      for (const { table } of tables) table.closeRows()
      draft = undefined
    },
    result,
  }
}
