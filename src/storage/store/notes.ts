import { UsageError } from '../../core/errors.js'
import type { Records } from '../../store/surface.js'
import type { Note } from './format/entries.js'
import { pack } from './format/values.js'

/** All that is saved beside the state: the manifest, tracked transactions, and what is owed to effects and the sink. */
export interface Notes {
  claim<Value>(kind: string): Records<Value>
  all(): Note[]
  unsaved(): Note[]
  markSaved(notes: readonly Note[]): void
}

export function createNotes(kinds: Map<string, Map<string, unknown>>, onChange: () => void): Notes {
  const unsaved = new Map<string, Note>()
  const claimed = new Set<string>()
  const idOf = ([kind, key]: Note): string => `${kind} ${key}`

  return {
    claim<Value>(kind: string): Records<Value> {
      if (claimed.has(kind)) {
        const owner = kind === 'effects' ? 'effectsMiddleware' : 'tracker'
        throw new UsageError(
          `a store with storage has one ${owner} at a time. Use the one that it has.`,
        )
      }
      claimed.add(kind)
      const saved = (kinds.get(kind) ?? new Map()) as Map<string, Value>
      kinds.set(kind, saved)
      return {
        saved,
        set(key, value) {
          if (value !== undefined) saved.set(key, value)
          else if (!saved.delete(key)) return
          const note = [kind, key, value] as const
          unsaved.set(idOf(note), note)
          onChange()
        },
        check: (name, value) => void pack(value, [name]),
        release: () => void claimed.delete(kind),
      }
    },
    all: () =>
      [...kinds].flatMap(([kind, notes]) =>
        [...notes].map(([key, value]): Note => [kind, key, value]),
      ),
    unsaved: () => [...unsaved.values()],
    markSaved(notes) {
      // One that was set again meanwhile is still unsaved.
      for (const note of notes) if (unsaved.get(idOf(note)) === note) unsaved.delete(idOf(note))
    },
  }
}
