import type { BlockRef } from '../../core/types.js'
import type { Commit, Internals, Records } from '../../store/surface.js'
import { createBoundary, type Verdict } from './boundary.js'

/**
 * The blocks that get no new jobs: what the source held at the store's very first start, and
 * what a replay folds for the second time.
 */
export interface History {
  /** Where they end, once the store has got there and checked. */
  getSettledEnd(): number | undefined
  needsSettling(): boolean
  settle(): Promise<void>
  follow(update: Commit): void
  holds(block: BlockRef): Verdict
  /** Whether a replay has yet to come to this block's height, where it will judge the block's jobs. */
  awaitsReplay(block: BlockRef): boolean
  /** Whether it is one of them that was orphaned. */
  isOrphan(block: BlockRef): boolean
  /** Notes the first head that the store sees. */
  look(): void
}

export function createHistory(
  internals: Internals,
  records: Records<unknown> | undefined,
): History {
  const { undoWindow, storage } = internals
  const first = createBoundary(internals, records, 'history')
  const replayed = createBoundary(internals, records, 'replay')
  const both = [first, replayed]

  const replay = storage?.getReplay()
  if (replay && replay.count !== replayed.get()?.replays) {
    // A replay that broke off before its end leaves that end to this one.
    const { isSettled = true, end = replay.end, orphans = [] } = replayed.get() ?? {}
    replayed.move({
      end: isSettled ? replay.end : end,
      isSettled: false,
      orphans,
      replays: replay.count,
    })
    // A replay goes back without reverting, and so may pass a fork of history unseen.
    if (first.get()) first.move({ isSettled: false })
  }

  function look(): void {
    if (first.get()) return
    const end = storage?.getHistoryEnd() ?? internals.status.get().sourceHead
    if (end) first.move({ end, isSettled: false, orphans: [] })
  }

  return {
    look,
    getSettledEnd() {
      const lines = both.flatMap((boundary) => boundary.get() ?? [])
      const isSettled = first.get() && lines.every((line) => line.isSettled)
      return isSettled ? Math.max(...lines.map(({ end }) => end.number)) : undefined
    },
    needsSettling: () => both.some((boundary) => boundary.needsSettling()),
    async settle() {
      for (const boundary of both) if (boundary.needsSettling()) await boundary.settle()
    },
    follow(update) {
      look()
      for (const boundary of both) boundary.follow(update)
      const { orphans = [] } = replayed.get() ?? {}
      const left = orphans.filter(
        (hash) => !update.applied.some(({ block }) => block.hash === hash),
      )
      if (left.length < orphans.length) replayed.move({ orphans: left })
    },
    holds(block) {
      const verdicts = both.map((boundary) => boundary.holds(block))
      // History stays history if it comes back. A replayed block has had its effects reverted.
      if (verdicts.includes('yes') || first.get()?.orphans.includes(block.hash)) return 'yes'
      return verdicts.includes('maybe') ? 'maybe' : 'no'
    },
    awaitsReplay: (block) => replayed.get()?.isSettled === false && replayed.holds(block) !== 'no',
    isOrphan: ({ number, hash }) =>
      both.some((boundary) => boundary.get()?.orphans.includes(hash)) &&
      undoWindow.hashAt(number) !== hash,
  }
}
