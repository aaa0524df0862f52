import type { SourceBlock } from '../../core/types.js'
import { answerTo, type Reader, type Task } from '../../store/surface.js'

const RANGE = 2000

/** Reads final blocks again, oldest first. With ranges it skips those that have no actions. */
export function* readPastBlocks(
  reader: Reader,
  [first, last]: readonly [number, number],
  hasRanges: boolean,
  visit: (block: SourceBlock) => void,
): Task<void> {
  let previous: SourceBlock | undefined

  /** A height may have been skipped. Then a later block links to the one before. */
  function* blockFrom(number: number): Task<SourceBlock> {
    const near = previous && (yield* answerTo(reader.blockNear(number, last + 1)))
    const isNext = near && (near.number === number || near.parentHash === previous?.hash)
    return isNext ? near : yield* answerTo(reader.block(number))
  }

  for (let from = first; from <= last; ) {
    if (hasRanges) {
      const to = Math.min(last, from + RANGE - 1)
      for (const block of yield* answerTo(reader.range(from, to))) visit(block)
      from = to + 1
    } else {
      previous = yield* blockFrom(from)
      if (previous.number <= last) visit(previous)
      from = previous.number + 1
    }
  }
}
