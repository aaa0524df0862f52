import type { Scenario } from '../simulation/surface.js'

/**
 * What the indexer does around one step. Cues stand in the step's `note`, so a failure is an ordinary scenario.
 * - `stop`: it is closed before the step, and created again for the next sync.
 * - `kill`: it is killed while it works on the step.
 * - `mid-sync`: the step happens while it syncs.
 * - `sync`, `compare`: after the step.
 */
export type Cue = 'stop' | 'kill' | 'mid-sync' | 'sync' | 'compare'

const CUES: readonly string[] = ['stop', 'kill', 'mid-sync', 'sync', 'compare']

export const noteOf = (cues: readonly Cue[]): string | undefined => cues.join(', ') || undefined

/** A story with no cues at all, like a ready-made one, is compared after every step. Any other is at least at its end. */
export function cuesOf({ steps }: Scenario): Cue[][] {
  const cues = steps.map(({ note = '' }) => {
    const words = note.trim().split(/\s*,\s*/)
    return (words.every((word) => CUES.includes(word)) ? words : []) as Cue[]
  })
  if (cues.flat().length === 0) return steps.map(() => ['sync', 'compare'])
  if (!cues.flat().includes('compare')) cues.at(-1)?.push('sync', 'compare')
  return cues
}
