import type { Block, Chain } from '../../chain/surface.js'
import type { HeadChange } from '../../core/types.js'

/** A filter that has missed so many head changes has been abandoned. Real nodes use a clock for this. */
const MAX_UNREAD = 10_000

/** The latest head changes, numbered from 0, which all filters share. */
export interface HeadHistory {
  /** The number that the next change will get. */
  end(): number
  add(change: HeadChange<Block>): void
  /** Whether this change and all after it are still known. */
  reaches(number: number): boolean
  get(number: number): HeadChange<Block>
}

type Stretch = readonly [tip: Block | undefined, length: number]

export function createHeadHistory(chain: Chain): HeadHistory {
  // Only the tips, so that a change takes the same room however deep it is.
  const ring: { reverted: Stretch; applied: Stretch }[] = []
  let end = 0

  function newestFirst([tip, length]: Stretch): Block[] {
    const blocks: Block[] = []
    for (let block = tip; block && blocks.push(block) < length; )
      block = chain.getBlock(block.parentHash)
    return blocks
  }

  return {
    end: () => end,
    add({ reverted, applied }) {
      ring[end++ % MAX_UNREAD] = {
        reverted: [reverted[0], reverted.length],
        applied: [applied.at(-1), applied.length],
      }
    },
    reaches: (number) => end - number <= MAX_UNREAD,
    get(number) {
      const { reverted, applied } = ring[number % MAX_UNREAD] as (typeof ring)[number]
      return { reverted: newestFirst(reverted), applied: newestFirst(applied).reverse() }
    },
  }
}
