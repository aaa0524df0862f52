import type { Block } from '../chain/surface.js'
import { actionsOf } from '../core/batch.js'
import type { HeadChange } from '../core/types.js'
import type { Cue } from './cues.js'
import { winnerOf } from './options.js'
import type { Shape } from './types.js'

/** Counts what was really played, and not what was drawn. */
export interface Coverage {
  readonly shapes: Record<Shape, number>
  readonly depths: Record<number, number>
  /** Of the actions that were in a block. */
  readonly types: Set<string>
  getHeight(): number
  /** Gives the listener for one history. */
  watchHistory(): (change: HeadChange<Block>, cues: readonly Cue[]) => void
}

export function createCoverage(): Coverage {
  const shapes = {
    longer: 0,
    equal: 0,
    shorter: 0,
    emptyBlock: 0,
    back: 0,
    reorgOverReorg: 0,
    moved: 0,
    dropped: 0,
    replaced: 0,
    burst: 0,
    rewind: 0,
    restart: 0,
    midSync: 0,
  }
  const depths: Record<number, number> = {}
  const types = new Set<string>()
  let height = 0

  function watchHistory(): ReturnType<Coverage['watchHistory']> {
    const seen = new Set<Block>()
    const cameByReorg = new Set<Block>()
    let unsynced = 0

    function countReorg({ reverted, applied }: HeadChange<Block>): void {
      depths[reverted.length] = (depths[reverted.length] ?? 0) + 1
      const lead = applied.length - reverted.length
      shapes[applied.length === 0 ? 'rewind' : winnerOf(lead)]++
      if (applied.some((block) => seen.has(block))) shapes.back++
      if (reverted.some((block) => cameByReorg.has(block))) shapes.reorgOverReorg++
      for (const block of applied) cameByReorg.add(block)

      const winners = applied.flatMap((block) => block.actions)
      for (const { hash, from, nonce } of reverted.flatMap((block) => block.actions)) {
        const isRival = (other: { from?: string; nonce?: number }): boolean =>
          nonce !== undefined && other.nonce === nonce && other.from === from
        shapes[
          winners.some((other) => other.hash === hash)
            ? 'moved'
            : winners.some(isRival)
              ? 'replaced'
              : 'dropped'
        ]++
      }
    }

    return (change, cues) => {
      if (change.reverted.length > 0) countReorg(change)
      for (const block of change.applied) {
        if (block.actions.length === 0 && !seen.has(block)) shapes.emptyBlock++
        seen.add(block)
        height = Math.max(height, block.number)
        for (const { type } of actionsOf(block)) types.add(type)
      }
      if (cues.includes('stop')) shapes.restart++
      if (++unsynced > 1 && cues.includes('sync')) shapes.burst++
      if (cues.includes('sync')) unsynced = 0
    }
  }

  return { shapes, depths, types, getHeight: () => height, watchHistory }
}
