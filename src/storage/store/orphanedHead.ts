// A store stops when a save fails. If what was refused is in a block that has been orphaned, only
// following the fork gets rid of it. So a store that has stopped still follows a fork.

import { StorageError } from '../../core/StorageError.js'
import type { BlockRef } from '../../core/types.js'
import type { Internals } from '../../store/surface.js'

/** For a store on a chain, which answers at once. */
export function hasChainLeftHead({ settings, undoWindow }: Internals): boolean {
  const head = undoWindow.getHead()
  return !!head && (settings.source.getBlock(head.number) as BlockRef | null)?.hash !== head.hash
}

/** In doubt it says yes, and leaves it to the planner to tell a fork from lag or a skipped height. */
async function hasSourceLeft({ settings: { source } }: Internals, head: BlockRef) {
  const last = await source.getLastBlock()
  if (!last) return false
  if (last.number <= head.number) return last.hash !== head.hash
  try {
    return (await source.getBlock(head.number))?.hash !== head.hash
  } catch {
    return true
  }
}

/** Makes a `catch` for a save, which throws the error again unless there is a fork to follow. */
export function unlessHeadIsOrphaned(
  internals: Internals,
): (error: unknown, isOpening: boolean) => Promise<void> {
  let knownOrphan: string | undefined
  return async (error, isOpening) => {
    const head = internals.undoWindow.getHead()
    const isSink = error instanceof StorageError && error.reason === 'sink'
    // What the storage refused is not in it, so no fork helps a store to open.
    if (!head || (isOpening && !isSink)) throw error
    if (!(await hasSourceLeft(internals, head).catch(() => false))) throw error
    // Going on costs a sink a reset, and it may only have been down. So it gets one more round.
    const mustWait = isSink && !isOpening && knownOrphan !== head.hash
    knownOrphan = head.hash
    if (mustWait) throw error
  }
}
