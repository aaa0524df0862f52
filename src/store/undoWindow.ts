import type { BlockRef } from '../core/types.js'
import type { RootState, Step } from './reducer/foldBlock.js'

/**
 * The blocks that can still be undone, each with the state after it. States never change, so to
 * undo a block is to take the state of its parent.
 */
export interface UndoWindow {
  /** One branch, oldest first. Some chains skip heights, so its numbers may have gaps. */
  readonly steps: readonly Step[]
  getHead(): BlockRef | undefined
  /** The newest block that can no longer be undone. */
  getFinalBlock(): BlockRef | undefined
  /** The state `depth` blocks before the head. */
  getState(depth?: number): RootState
  /** The hash that the store's branch has at a height, as far back as it remembers. Empty for a skipped height. */
  hashAt(number: number): string | undefined
  /** How many steps are above a height. */
  countAbove(number: number): number
  /** Drops `depth` steps and adds new ones. Returns the steps that this made final. */
  move(depth: number, applied: readonly Step[], areFinal: boolean): Step[]
}

export function createUndoWindow(initialState: RootState, finality: number): UndoWindow {
  const steps: Step[] = []
  let finalState = initialState
  let finalBlock: BlockRef | undefined
  let head: BlockRef | undefined

  function hashAt(number: number): string | undefined {
    const oldest = steps[0]?.block
    const base = finalBlock ?? (oldest && { number: oldest.number - 1, hash: oldest.parentHash })
    if (!base || number < base.number || number > (head as BlockRef).number) return undefined
    const block = steps[countUpTo(steps, number) - 1]?.block ?? base
    return block.number === number ? block.hash : ''
  }

  function move(depth: number, applied: readonly Step[], areFinal: boolean): Step[] {
    steps.length -= depth
    for (const step of applied) steps.push(step)
    const finalized = steps.splice(0, areFinal ? steps.length : steps.length - finality)
    const newestFinal = finalized.at(-1)
    if (newestFinal) {
      finalState = newestFinal.state
      finalBlock = refOf(newestFinal.block)
    }
    const newest = steps.at(-1)
    head = newest ? refOf(newest.block) : finalBlock
    return finalized
  }

  return {
    steps,
    getHead: () => head,
    getFinalBlock: () => finalBlock,
    getState: (depth = 0) => steps[steps.length - 1 - depth]?.state ?? finalState,
    hashAt,
    countAbove: (number) => steps.length - countUpTo(steps, number),
    move,
  }
}

/** How many steps are at or below a height. With no gaps, the first guess is right. */
function countUpTo(steps: readonly Step[], number: number): number {
  let count = Math.max(0, Math.min(steps.length, number + 1 - (steps[0]?.block.number ?? 0)))
  while (count > 0 && (steps[count - 1] as Step).block.number > number) count--
  return count
}

export const refOf = ({ number, hash }: BlockRef): BlockRef => Object.freeze({ number, hash })
