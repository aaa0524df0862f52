// The blocks that can still be undone, each with the state after it. States never change, so to undo
// a block is to go on from the state of its parent.
//
//     final block │ step  step  step       at most `finality` steps, oldest first
//     the floor   │             the head

import type { Action, BlockRef, SourceBlock } from '../core/types.js'
import type { Writes } from '../state/surface.js'

/** One slice for each reducer, under the reducer's name. */
export type RootState = Readonly<Record<string, unknown>>

/** A block that has been applied, and the state after it. */
export interface Step {
  readonly block: SourceBlock
  readonly state: RootState
  /** The block's actions and what they wrote, for `why` and for events. Undo needs neither. */
  readonly actions: readonly Action[]
  readonly writes: Writes
}

export type UndoWindow = ReturnType<typeof createUndoWindow>

export function createUndoWindow(initialState: RootState, finality: number, fromBlock: number) {
  const steps: Step[] = []
  /** The newest block that can no longer be undone, and the state after it. */
  let finalBlock: BlockRef | undefined
  let finalState = initialState
  let head: BlockRef | undefined
  let firstHeight = fromBlock

  /** Drops `depth` steps and adds new ones. Returns the steps that no longer fit, and so are final. */
  function move(depth: number, applied: readonly Step[], areFinal = false): Step[] {
    steps.length -= depth
    for (const step of applied) steps.push(step)
    // Old history that was read in ranges is final at once.
    const kept = areFinal ? 0 : Math.min(finality, steps.length)
    const finalized = steps.splice(0, steps.length - kept)
    const newestFinal = finalized.at(-1)
    if (newestFinal) {
      finalState = newestFinal.state
      finalBlock = refOf(newestFinal.block)
    }
    const newest = steps.at(-1)
    head = newest ? refOf(newest.block) : finalBlock
    return finalized
  }

  /** Our hash at a height: undefined outside the floor and the head, and '' if the source skipped it. */
  function hashAt(number: number): string | undefined {
    const oldest = steps[0]?.block
    const base = finalBlock ?? (oldest && { number: oldest.number - 1, hash: oldest.parentHash })
    if (!base || number < base.number || number > (head as BlockRef).number) return undefined
    const block = steps[countUpTo(number) - 1]?.block ?? base
    return block.number === number ? block.hash : ''
  }

  /** How many steps are at or below a height. Unless the source skips heights, the first guess is right. */
  function countUpTo(number: number): number {
    let count = Math.max(0, Math.min(steps.length, number + 1 - (steps[0]?.block.number ?? 0)))
    while (count > 0 && (steps[count - 1] as Step).block.number > number) count--
    return count
  }

  return {
    steps: steps as readonly Step[],
    move,
    hashAt,
    countAbove: (number: number): number => steps.length - countUpTo(number),
    /** The state `depth` blocks before the head. */
    getState: (depth = 0): RootState => steps[steps.length - 1 - depth]?.state ?? finalState,
    getHead: (): BlockRef | undefined => head,
    getHeight: (): number => head?.number ?? firstHeight - 1,
    getFinalBlock: (): BlockRef | undefined => finalBlock,
    /** The lowest height that the store can go back to. */
    getFloor: (): number => finalBlock?.number ?? firstHeight - 1,
    getFirstHeight: (): number => firstHeight,
    /** A `fromBlock` below zero counts back from the first head that the store sees. */
    anchorAt(sourceHead: BlockRef): void {
      if (firstHeight < 0) firstHeight = Math.max(0, sourceHead.number + firstHeight)
    },
  }
}

export const refOf = ({ number, hash }: BlockRef): BlockRef => Object.freeze({ number, hash })
