import { freezeDeep } from '../../core/freezeDeep.js'
import { readonlyError } from '../table/TableView.js'
import type { Edit } from './Draft.js'

// The library's one module variable. `table()` takes no context, so this is the only way for it to
// know that a handler is calling. Handlers are synchronous, so it is empty between calls, and
// carries nothing from one store to another.
let running: Edit | undefined

/** The edit whose handler is running. */
export const runningEdit = (): Edit | undefined => running

/** Gives the edit that was running, which the caller has to put back. */
export function setRunning(edit: Edit | undefined): Edit | undefined {
  const outer = running
  running = edit
  return outer
}

/** A write after its handler has returned would be lost, so it throws. */
export function checkRunning(edit: Edit): void {
  if (!edit.action) throw readonlyError()
}

/**
 * Called when a handler puts an object of its own in the state. It may be the payload, and editing
 * it there must not edit the source's block, so this is when the action is frozen. Freezing every
 * action up front was measured to cost a third more time.
 */
export function noteStored(edit: Edit, value: object): void {
  if (edit.stored.push(value) === 1) freezeDeep(edit.action)
}

/** A stored object may be a shared default. Changed again, it would carry writes past an undo. */
export function freezeStored({ stored }: Edit): void {
  while (stored.length > 0) freezeDeep(stored.pop())
}
