import { check, checkOptions, describe, isCount } from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import type { BlockRef } from '../core/types.js'
import type { RootState, Step, UndoWindow } from '../store/surface.js'

/** An undo window at one moment. */
export interface WindowCopy {
  readonly steps: readonly Step[]
  readonly finalState: RootState
  readonly finalBlock: BlockRef | undefined
  readonly head: BlockRef | undefined
}

/** It copies no state. Pass the window's own `steps` if the result is not kept. */
export const copyWindow = (
  undoWindow: UndoWindow,
  steps: readonly Step[] = [...undoWindow.steps],
): WindowCopy => ({
  steps,
  finalState: undoWindow.getState(steps.length),
  finalBlock: undoWindow.getFinalBlock(),
  head: undoWindow.getHead(),
})

export const stateBefore = ({ steps, finalState }: WindowCopy, depth: number): RootState =>
  steps[steps.length - 1 - depth]?.state ?? finalState

/** A moment in the past: the newest block with so many confirmations, or one block by number or hash. */
export type Moment =
  | { readonly confirmations: number; readonly block?: undefined }
  | { readonly block: number | string; readonly confirmations?: undefined }

export function stateIn(copy: WindowCopy, finality: number, moment: Moment): RootState {
  checkOptions('stateAt', moment, ['confirmations', 'block'])
  const { confirmations, block } = moment
  if ((confirmations === undefined) === (block === undefined))
    throw new UsageError('give either `confirmations` or `block`, as in { confirmations: 12 }.')
  if (block !== undefined) return stateAfter(copy, block)
  checkConfirmations(confirmations, finality)
  return stateBefore(copy, Math.max(0, confirmations - 1))
}

export function checkConfirmations(count: unknown, finality: number): asserts count is number {
  check(isCount(count), 'confirmations', 'a whole number, 0 or more', count)
  if (count <= finality + 1) return
  throw new UsageError(
    `the store keeps no state with ${count} confirmations (finality is ${finality}). Ask for ` +
      `${finality + 1} or fewer, or raise \`finality\`.`,
  )
}

function stateAfter(copy: WindowCopy, id: number | string): RootState {
  check(isCount(id) || typeof id === 'string', 'block', 'a block number or a hash', id)
  const { steps, finalBlock, head } = copy
  if (id === finalBlock?.number || id === finalBlock?.hash) return copy.finalState
  const step = steps.find(({ block }) => block.hash === id || block.number === id)
  if (step) return step.state
  const oldest = finalBlock ?? steps[0]?.block
  const held = oldest ? `blocks ${oldest.number} to ${head?.number} of its branch` : 'no block yet'
  throw new UsageError(
    `the store has no state for block ${describe(id)}. It holds ${held}. Sync it, or raise \`finality\`.`,
  )
}
