// Final blocks are not stored. Yet an upgrade `fromAction` that a later run adds must find out
// whether its action has already happened. Such actions are rare, so the first few of each type are kept.

import type { Action } from '../../core/types.js'
import type { Records, Step } from '../../store/surface.js'
import { pack } from './format/values.js'

const MAX_OF_A_TYPE = 16
const MAX_TYPES = 256
const MAX_ACTION_LENGTH = 4096

/** Takes the place of an action that is one too many, or cannot be kept. */
const UNKNOWN = 'unknown'

type Note = Action | typeof UNKNOWN

/** All the actions of a type in final blocks, or undefined if they are not known. */
export type RareActions = (type: string) => readonly Action[] | undefined

/** A note's key is the action's place among those of its type, and that type. */
function groupByType(notes: ReadonlyMap<string, unknown>): Map<string, Note[]> {
  const types = new Map<string, Note[]>()
  for (const [key, note] of notes) {
    const type = key.slice(key.indexOf(' ') + 1)
    types.set(type, [...(types.get(type) ?? []), note as Note])
  }
  return types
}

function knownOf(types: Map<string, Note[]>, type: string): Action[] | undefined {
  const notes = types.get(type) ?? (types.size < MAX_TYPES ? [] : undefined)
  return notes?.at(-1) === UNKNOWN ? undefined : (notes as Action[] | undefined)
}

export function readRareActions(notes: ReadonlyMap<string, unknown> = new Map()): RareActions {
  const types = groupByType(notes)
  return (type) => knownOf(types, type)
}

/** Gives the function that takes blocks as they become final. */
export function keepRareActions(records: Records<Note>): (finalized: readonly Step[]) => void {
  const types = groupByType(records.saved)
  return (finalized) => {
    for (const { actions } of finalized) {
      for (const action of actions) {
        const known = knownOf(types, action.type)
        if (!known) continue
        const note = known.length < MAX_OF_A_TYPE && isSmall(action) ? action : UNKNOWN
        records.set(`${known.length} ${action.type}`, note)
        types.set(action.type, [...known, note])
      }
    }
  }
}

function isSmall(action: Action): boolean {
  try {
    return JSON.stringify(pack(action, [])).length <= MAX_ACTION_LENGTH
  } catch {
    // A block that was final on arrival is never stored, so it may hold anything.
    return false
  }
}
