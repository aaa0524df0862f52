import type { UndoWindow } from '../../store/surface.js'
import { copyWindow, stateBefore, type WindowCopy } from '../../views/surface.js'
import type { Journal, Save } from '../log/journal.js'
import type { SavePoint } from '../types.js'
import { changesBetween, entriesOf } from './format/entries.js'
import type { Notes } from './notes.js'
import type { Outbox } from './sinkOutbox.js'

export const pointOf = (copy: WindowCopy): SavePoint => ({
  head: copy.head,
  state: stateBefore(copy, 0),
})

/**
 * Makes the function that saves. It compares the undo window with the one that is durable, so it
 * does not matter how many commits lie between them. Without `saved`, it starts with a snapshot.
 */
export function createSaver(
  journal: Journal,
  undoWindow: UndoWindow,
  saved: WindowCopy | undefined,
  notes: Notes,
  outbox: Outbox | undefined,
): () => Promise<void> {
  /** The newest of the sink's changes that is durable. */
  let owedUpTo = 0

  function prepare(): Save | undefined {
    const now = copyWindow(undoWindow)
    const unsaved = notes.unsaved()
    const lastId = outbox?.lastId() ?? 0
    const isCurrent =
      saved?.finalBlock?.hash === now.finalBlock?.hash &&
      saved?.steps.length === now.steps.length &&
      saved.steps.at(-1) === now.steps.at(-1)
    if (isCurrent && unsaved.length === 0) {
      owedUpTo = lastId
      return undefined
    }
    return {
      point: pointOf(now),
      changes: () => saved && changesBetween(saved, now, unsaved),
      whole: () => entriesOf(now, notes.all()),
      onSaved() {
        saved = now
        owedUpTo = lastId
        notes.markSaved(unsaved)
      },
    }
  }

  async function save(): Promise<void> {
    await journal.write(prepare)
    if (!outbox) return
    await outbox.deliverUpTo(owedUpTo)
    await journal.write(prepare)
  }

  return () => save().catch((error) => (outbox?.skipOrphans() ? save() : Promise.reject(error)))
}
