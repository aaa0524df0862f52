import type { BlockRef, SourceBlock } from '../../core/types.js'
import { createReader } from '../../remote/surface.js'
import { type Commit, type Internals, type Records, refOf } from '../../store/surface.js'

/** How deep a fork that the store never saw can be, and still have its effects run. */
const MAX_UNSEEN_FORK = 128

export interface Line {
  /** The newest block behind the line on the store's branch. Until `isSettled`, that is a guess. */
  readonly end: BlockRef
  readonly isSettled: boolean
  /** Blocks that were behind it, and were orphaned. */
  readonly orphans: readonly string[]
  /** How many replays there had been when it was drawn. */
  readonly replays?: number
}

export type Verdict = 'yes' | 'no' | 'maybe'

/** A line drawn at a block that the store has yet to reach. By then that block may be an orphan. */
export interface Boundary {
  get(): Line | undefined
  move(change: Partial<Line>): void
  /** Whether the store has caught up without meeting the end, so that `settle` has to ask. */
  needsSettling(): boolean
  settle(): Promise<void>
  follow(update: Commit): void
  /** Whether a block of the store's branch is behind the line. */
  holds(block: BlockRef): Verdict
}

export function createBoundary(
  internals: Internals,
  records: Records<unknown> | undefined,
  key: string,
): Boundary {
  const { undoWindow, settings } = internals
  let line = records?.saved.get(key) as Line | undefined
  const height = (): number => undoWindow.getHead()?.number ?? -1
  /** As it was before the commit at hand. */
  let lastFinal = undoWindow.getFinalBlock()

  function move(change: Partial<Line>): void {
    line = { ...line, ...change } as Line
    records?.set(key, line)
  }

  /** Some chains skip heights, so a parent's number has to be looked up. */
  function parentOf(block: SourceBlock, { reverted, finalized = [] }: Commit): BlockRef {
    const { number, parentHash: hash } = block
    const known = [...reverted, ...finalized, ...undoWindow.steps].map((step) => step.block)
    const parent = [...known, lastFinal].find((other) => other?.hash === hash)
    // Otherwise it is from before the store's first block.
    return { number: parent?.number ?? Math.min(number, undoWindow.getFirstHeight()) - 1, hash }
  }

  /** The store's newest block at or below a height. */
  function oursUpTo(number: number): BlockRef {
    const step = undoWindow.steps.at(-1 - undoWindow.countAbove(number))
    const block = step?.block ?? undoWindow.getFinalBlock()
    return block && block.number <= number ? refOf(block) : { number, hash: '' }
  }

  /** The hash that the source's branch has at a height. Empty for a skipped one, which it may refuse to answer for. */
  async function askHashAt(number: number): Promise<string | undefined> {
    const { source } = settings
    if (number > height()) return (await source.getBlock(number))?.hash
    const reader = createReader(source, { attempts: 1 })
    let block = await reader.blockNear(number, height())
    while (block.number > number) block = await reader.parentOf(block)
    return block.number === number ? block.hash : ''
  }

  return {
    get: () => line,
    move,
    needsSettling: () =>
      line?.isSettled === false &&
      (height() >= line.end.number || internals.status.get().phase === 'synced'),

    follow(update) {
      const { reverted, applied } = update
      for (const { block } of reverted) {
        if (block.hash !== line?.end.hash) continue
        move({ end: parentOf(block, update), orphans: [...line.orphans, block.hash] })
      }
      lastFinal = undoWindow.getFinalBlock()
      if (line?.isSettled === false && applied.some(({ block }) => block.hash === line?.end.hash))
        move({ isSettled: true })
    },

    holds({ number }) {
      if (!line || number > line.end.number) return 'no'
      return line.isSettled || number <= line.end.number - MAX_UNSEEN_FORK ? 'yes' : 'maybe'
    },

    /** The end was orphaned before the store got there, or a range skipped it. */
    async settle() {
      const { source } = settings
      for (let depth = 0; depth < MAX_UNSEEN_FORK; depth++) {
        const { end, orphans } = line as Line
        if (end.number < undoWindow.getFirstHeight()) break
        if ((undoWindow.hashAt(end.number) ?? (await askHashAt(end.number))) === end.hash) break
        const orphan = await source.getBlock(end.hash)
        const parent = orphan && orphan.number > 0 && (await source.getBlock(orphan.parentHash))
        if (line?.isSettled) return
        if (line?.end !== end || undoWindow.hashAt(end.number) === end.hash) continue
        // It may only be lagging.
        if (!orphan && end.number > height()) return
        // Where the source has forgotten the orphan, its parent has to count as shared.
        const number = end.number - 1
        const guess = orphan ? { number, hash: orphan.parentHash } : oursUpTo(number)
        move({ end: parent ? refOf(parent) : guess, orphans: [...orphans, end.hash] })
        if (!orphan) break
      }
      move({ isSettled: true })
    },
  }
}
