// The store's walk asks for one parent at a time. From far behind that would take for ever, so this
// reads final history by range, and the rest in batches that are fetched ahead.

import { SourceError } from '../core/errors.js'
import { chunksOf } from '../core/groups.js'
import type { Plan, SourceBlock } from '../core/types.js'
import { MIN_RANGE } from './ranges.js'
import type { Reader } from './reader.js'
import type { Branch, Followed } from './types.js'

/** How far one commit may take the head in a catch-up. This bounds its memory. */
export const BLOCKS_PER_COMMIT = 100

/** The next commits on the way to `head`. None when the store is there, or has to wait. */
export async function planTowards(
  head: SourceBlock,
  store: Followed,
  reader: Reader,
): Promise<Plan[]> {
  const height = store.branch.getHeight()
  const lastFinal = head.number - store.finality
  if (store.source.getRange && !store.needsEveryBlock && lastFinal - height >= MIN_RANGE) {
    const length = reader.rangeLength(height + 1)
    // Ranges leave the node idle between their steps. Near their end, the blocks after them fill that time.
    if (lastFinal - height < 5 * length)
      void reader.prefetch?.([
        lastFinal + 1,
        Math.min(head.number - 1, lastFinal + 2 * BLOCKS_PER_COMMIT),
      ])
    const plans = await planRange(Math.min(lastFinal, height + length), store.branch, reader)
    if (plans) return plans
  }

  const isFar = head.number > height + BLOCKS_PER_COMMIT
  const tip = isFar ? await reader.blockNear(height + BLOCKS_PER_COMMIT, head.number) : head
  const walking = store.walk(tip)
  let fetchedFrom = tip.number
  let step = walking.next()
  while (!step.done) {
    const below = step.value.number - 1
    if (below < fetchedFrom && reader.prefetch) {
      // Down to the store's head, and in a fork about as far again as it has come.
      const count = Math.min(BLOCKS_PER_COMMIT, Math.abs(below - height))
      fetchedFrom = Math.max(store.branch.getFloor(), below - count) + 1
      if (fetchedFrom < below) await reader.prefetch([fetchedFrom, below], below <= height)
    }
    step = walking.next(await reader.parentOf(step.value))
  }
  return step.value ? [step.value] : []
}

/** Undefined if blocks have to be walked first, as when the store is on an orphaned branch. */
async function planRange(end: number, branch: Branch, reader: Reader): Promise<Plan[] | undefined> {
  const from = branch.getHeight() + 1
  // A range has gaps, so its links cannot be checked. Its last block is read before and after
  // instead: if that has not changed, neither has anything below it.
  const last = await reader.blockNear(end, from).catch(() => undefined)
  // All these heights may have been skipped. If the source is down, the walk will say so.
  if (!last) return undefined
  const to = last.number
  const ourHead = branch.getHead()
  if (ourHead && (await reader.blockNear(from, to)).parentHash !== ourHead.hash) return undefined
  const range = await reader.range(from, to)
  if ((await reader.block(to)).hash !== last.hash) {
    throw new SourceError(
      `block ${to} changed while it was read, though it should be final. Nothing is lost. ` +
        'Raise `finality`, or sync again.',
    )
  }
  const blocks = [...range.filter((block) => block.number < to), last]
  return chunksOf(blocks, BLOCKS_PER_COMMIT).map((some) => ({
    depth: 0,
    blocks: some,
    areFinal: true,
  }))
}
