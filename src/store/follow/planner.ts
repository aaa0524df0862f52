import { ReorgTooDeepError, SourceError } from '../../core/errors.js'
import type { HeadChange, SourceBlock } from '../../core/types.js'
import type { Settings } from '../options.js'
import { handlersOf } from '../reducer/defineReducer.js'
import type { UndoWindow } from '../undoWindow.js'
import { nodeHooksOf } from './nodeHooks.js'
import type { Reader } from './reader.js'
import { answerTo, type Task } from './task.js'

/** How far one commit may take the head forward in a catch-up. This bounds its memory. */
const BATCH = 100

/** A range takes four requests, so fewer blocks than that are cheaper one by one. */
const MIN_RANGE = 4
const FIRST_RANGE = 1000
const MAX_RANGE = 16_000
const ACTIONS_PER_RANGE = 20_000

/** Undo `depth` blocks, then apply `blocks`. */
export interface Plan {
  readonly depth: number
  readonly blocks: readonly SourceBlock[]
  /** True for a range. It skips blocks, so it could not be undone one block at a time. */
  readonly areFinal?: boolean
}

/** Works out how to move the store towards a head. It only reads, so a failure costs nothing. */
export interface Planner {
  /** The next commits on the way. None when the store is there, or has to wait. */
  planTowards(head: SourceBlock, reader: Reader): Task<Plan[]>
  /** The plan for a change that a chain announced, if the store can take it as it is. Not a rewind. */
  planAnnounced(change: HeadChange): Plan | undefined
}

export function createPlanner(settings: Settings, undoWindow: UndoWindow): Planner {
  const { source, reducers, finality, onRewind } = settings
  const canUseRanges =
    source.getRange && !reducers.some(([, each]) => handlersOf(each)?.needsEveryBlock)
  let rangeSize = FIRST_RANGE

  /** The lowest height that the store can go back to. */
  const floor = (): number => undoWindow.getFinalBlock()?.number ?? settings.fromBlock - 1
  const height = (): number => undoWindow.getHead()?.number ?? settings.fromBlock - 1

  function* planTowards(head: SourceBlock, reader: Reader): Task<Plan[]> {
    if (settings.fromBlock < 0) settings.fromBlock = Math.max(0, head.number + settings.fromBlock)

    // Below the floor the store has forgotten its hashes, and cannot tell lag from a fork.
    const isAncestor = undoWindow.hashAt(head.number) === head.hash || head.number < floor()
    if (isAncestor && onRewind === 'wait') return []
    if (isAncestor && head.number >= floor()) return planFrom(head.number, [])
    if (head.number <= floor()) return planFromScratch([])

    const lastFinal = head.number - finality
    if (canUseRanges && lastFinal - height() >= MIN_RANGE) {
      // Ranges leave the node idle between their steps. Near their end, the blocks after them fill that time.
      if (lastFinal - height() < 5 * rangeSize)
        void reader.prefetch?.([lastFinal + 1, Math.min(head.number - 1, lastFinal + 2 * BATCH)])
      const plans = yield* planRange(Math.min(lastFinal, height() + rangeSize), reader)
      if (plans) return plans
    }

    if (head.number <= height() + BATCH) return yield* planBranch(head, reader)
    const tip = yield* answerTo(reader.blockNear(height() + BATCH, head.number))
    return yield* planBranch(tip, reader)
  }

  /** Walks back from `tip` to the store's branch. By hash, so all blocks are of one branch. */
  function* planBranch(tip: SourceBlock, reader: Reader): Task<Plan[]> {
    const blocks: SourceBlock[] = []
    let fetchedFrom = tip.number
    for (let block = tip; block.number > floor(); ) {
      blocks.push(block)
      const below = block.number - 1
      if (undoWindow.hashAt(below) === block.parentHash) return planFrom(below, blocks.reverse())
      if (below === floor()) break
      if (below < fetchedFrom && reader.prefetch) {
        // Down to the store's head, and in a fork about as far again as it has come.
        const count = Math.min(BATCH, below > height() ? below - height() : height() - below)
        fetchedFrom = Math.max(floor(), below - count) + 1
        if (fetchedFrom < below) yield reader.prefetch([fetchedFrom, below], below <= height())
      }
      block = yield* answerTo(reader.parentOf(block))
      // Past a skipped height, only the parent itself tells its number.
      if (undoWindow.hashAt(block.number) === block.hash)
        return planFrom(block.number, blocks.reverse())
    }
    return planFromScratch(blocks.reverse())
  }

  /** Undefined if blocks have to be walked first, as when the store is on an orphaned branch. */
  function* planRange(end: number, reader: Reader): Task<Plan[] | undefined> {
    const from = height() + 1
    // A range has gaps, so its links cannot be checked. Its last block is read before and after
    // instead: if that has not changed, neither has anything below it.
    let last: SourceBlock
    try {
      last = yield* answerTo(reader.blockNear(end, from))
    } catch {
      // All these heights may have been skipped. If the source is down, the walk will say so.
      return undefined
    }
    const to = last.number
    const ourHead = undoWindow.getHead()
    if (ourHead && (yield* answerTo(reader.blockNear(from, to))).parentHash !== ourHead.hash)
      return undefined
    const range = yield* answerTo(reader.range(from, to))
    const again = yield* answerTo(reader.block(to))
    if (again.hash !== last.hash) {
      throw new SourceError(
        `block ${to} changed while it was read, though it should be final. Nothing is lost. ` +
          'Raise `finality`, or sync again.',
      )
    }

    const blocks = [...range.filter((block) => block.number < to), last]
    const actions = blocks.reduce((sum, block) => sum + block.actions.length, 1)
    const fitting = Math.ceil(((to - from + 1) * ACTIONS_PER_RANGE) / actions)
    const grown = nodeHooksOf(source)?.nextRange?.(rangeSize, fitting)
    rangeSize = Math.max(MIN_RANGE, grown ?? Math.min(fitting, rangeSize * 2, MAX_RANGE))

    return Array.from({ length: Math.ceil(blocks.length / BATCH) }, (_, index) => ({
      depth: 0,
      blocks: blocks.slice(index * BATCH, (index + 1) * BATCH),
      areFinal: true,
    }))
  }

  function planFrom(forkNumber: number, blocks: readonly SourceBlock[]): Plan[] {
    const depth = undoWindow.countAbove(forkNumber)
    return depth + blocks.length > 0 ? [{ depth, blocks }] : []
  }

  /** For a fork below the floor. Until a block is final, the initial state is there to go back to. */
  function planFromScratch(blocks: readonly SourceBlock[]): Plan[] {
    if (!undoWindow.getFinalBlock()) return planFrom(floor(), blocks)
    throw new ReorgTooDeepError(
      `the chain forked below block ${floor()}, the oldest that the store can go back to ` +
        `(finality is ${finality}).\nThe state is still at block ${height()}. Raise \`finality\`, or index again from the start. ` +
        'A dev node that was reset looks like this too.',
    )
  }

  function planAnnounced({ reverted, applied }: HeadChange): Plan | undefined {
    const previousHead = reverted[0]?.hash ?? applied[0]?.parentHash
    const fits =
      previousHead === undoWindow.getHead()?.hash &&
      reverted.length <= undoWindow.steps.length &&
      applied.length > 0
    return fits ? { depth: reverted.length, blocks: applied } : undefined
  }

  return { planTowards, planAnnounced }
}
