import type { SourceBlock } from '../core/types.js'
import type { Span } from './ranges.js'
import type { Reader } from './reader.js'

/** Reads final blocks again, oldest first. With ranges it skips those that have no actions. */
export async function readPastBlocks(
  reader: Reader,
  [first, last]: Span,
  hasRanges: boolean,
  visit: (block: SourceBlock) => void,
): Promise<void> {
  let previous: SourceBlock | undefined
  for (let from = first; from <= last; ) {
    if (hasRanges) {
      const to = Math.min(last, from + reader.rangeLength(from) - 1)
      for (const block of await reader.range(from, to)) visit(block)
      from = to + 1
      continue
    }
    // A height may have been skipped. Then a later block links to the one before.
    const near: SourceBlock | undefined = previous && (await reader.blockNear(from, last + 1))
    const isNext = near && (near.number === from || near.parentHash === previous?.hash)
    previous = isNext ? near : await reader.block(from)
    if (previous.number <= last) visit(previous)
    from = previous.number + 1
  }
}
