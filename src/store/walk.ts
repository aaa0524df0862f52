// Plan: find the way from the store's head to the source's. It only reads, so a failure costs nothing.
//
//     A1 ─ A2 ─ A3           the store's branch
//       └─ B2 ─ B3 ─ B4      the plan is { depth: 2, blocks: [B2, B3, B4] }
//
// The walk is a generator so that it need not know how blocks are fetched. It yields a block to ask
// for that block's parent. A chain answers at once, and a remote source after an `await`.

import { ReorgTooDeepError } from '../core/errors.js'
import type { SourceBlock, Walk } from '../core/types.js'
import type { Settings } from './options.js'
import type { UndoWindow } from './undoWindow.js'

/** The plan that takes the store to `head`, or undefined if there is nothing to do. */
export function* walk(head: SourceBlock, ours: UndoWindow, { onRewind, finality }: Settings): Walk {
  // Already there.
  if (head.hash === ours.getHead()?.hash) return undefined

  // Lags: the head is one of our ancestors, or too old to tell. A remote source may only be slow,
  // so by default we wait for it. On a chain `onRewind` is 'follow', and this is a rewind.
  const isBehind = ours.hashAt(head.number) === head.hash || head.number < ours.getFloor()
  if (isBehind && onRewind === 'wait') return undefined

  const { forkHeight, blocks } = yield* findFork(head, ours)

  // Too deep: the branches part below the floor, and the states from there are gone. While no
  // block is final yet, the state at the floor is the initial state, which suits any branch.
  if (forkHeight === undefined && ours.getFinalBlock()) {
    throw new ReorgTooDeepError(
      `the chain forked below block ${ours.getFloor()}, the oldest that the store can go back to ` +
        `(finality is ${finality}).\nThe state is still at block ${ours.getHeight()}. Raise \`finality\`, or index again from the start. ` +
        'A dev node that was reset looks like this too.',
    )
  }

  // Extends, if `depth` is 0. Rewinds, if there are no blocks. Forks, if there is some of each.
  const depth = ours.countAbove(forkHeight ?? ours.getFloor())
  // With neither, the source has yet to reach the store's first block.
  return depth + blocks.length > 0 ? { depth, blocks } : undefined
}

interface Fork {
  /** Of the newest block that both branches have. Undefined if that is below the floor. */
  readonly forkHeight?: number
  /** The source's blocks after it, oldest first. */
  readonly blocks: SourceBlock[]
}

/** Steps back from `head` until it meets our branch. By hash, so that it cannot mix two branches. */
function* findFork(head: SourceBlock, ours: UndoWindow): Walk<Fork> {
  const passed: SourceBlock[] = []
  const endAt = (forkHeight?: number): Fork => ({ forkHeight, blocks: passed.reverse() })

  let block = head
  while (ours.hashAt(block.number) !== block.hash) {
    if (block.number <= ours.getFloor()) return endAt(undefined)
    passed.push(block)
    // A block names its parent, which saves asking for a parent that we have.
    const below = block.number - 1
    if (ours.hashAt(below) === block.parentHash) return endAt(below)
    if (below === ours.getFloor()) return endAt(undefined)
    block = yield block
  }
  return endAt(block.number)
}
