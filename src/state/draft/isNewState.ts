import { isCollection } from '../table/containers.js'
import { ABSENT } from '../table/SharedRows.js'
import { ArrayDraft } from './ArrayDraft.js'
import { ContainerDraft } from './ContainerDraft.js'
import { draftOf } from './Draft.js'
import type { SliceEditor } from './SliceEditor.js'
import { settle } from './settle.js'
import { TableDraft } from './TableDraft.js'

/**
 * Whether a handler has returned its state, as a redux reducer would. Arrow functions return things
 * by accident, so only a new value that is shaped like the state is a slip.
 */
export function isNewState(
  returned: object,
  editor: SliceEditor,
  name: string,
  hasPatches: boolean,
): boolean {
  const { top, hasWritten } = editor
  const [state, own] = [draftOf(top.peek(name)), draftOf(returned)]
  if (state instanceof TableDraft) return own instanceof TableDraft && !own.home && !hasWritten
  if (own || !(state instanceof ContainerDraft)) return false
  if (Object.getPrototypeOf(returned) !== state.prototype) return false

  const keys = Object.keys(returned)
  const hasNoOtherKey = keys.every((key) => state.peek(key) !== ABSENT)
  const isSpread = state.isListed() && Object.keys(state.base).every((key) => key in returned)
  const isCopy = isSpread || (state.isListed() && hasNoOtherKey)
  // What it assigned to the state, as `(state) => (state.list = [1])` returns it, is frozen by now.
  if (hasPatches || Object.isFrozen(returned)) {
    const isSuspect = Object.isFrozen(returned) ? isCopy && !hasWritten : isSpread
    return isSuspect && settle(returned, state.saved()) !== state.saved()
  }
  // Empty is also what `splice` returns when it removes nothing.
  if (state instanceof ArrayDraft) return keys.length > 0 || (state.size > 0 && !hasWritten)
  return isCollection(returned) || isCopy || (keys.length > 0 && hasNoOtherKey)
}
