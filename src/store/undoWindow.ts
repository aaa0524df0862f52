import type { BlockRef } from '../core/types.js'
import type { RootState, Step } from './reducer/foldBlock.js'

/**
 * The blocks that can still be undone, each with the state after it. States never change, so to
 * undo a block is to take the state of its parent.
 */
export interface UndoWindow {
  /** Consecutive blocks, oldest first. */
  readonly steps: readonly Step[]
  getHead(): BlockRef | undefined
  /** The newest block that can no longer be undone. */
  getFinalBlock(): BlockRef | undefined
  /** The state `depth` blocks before the head. */
  getState(depth?: number): RootState
  /** The hash that the store's branch has at a height, as far back as it remembers. */
  hashAt(number: number): string | undefined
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
    if (!oldest) return number === finalBlock?.number ? finalBlock.hash : undefined
    if (number === oldest.number - 1) return oldest.parentHash
    return steps[number - oldest.number]?.block.hash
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
    move,
  }
}

export const refOf = ({ number, hash }: BlockRef): BlockRef => Object.freeze({ number, hash })
