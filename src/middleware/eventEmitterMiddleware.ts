import type { Emitter } from 'mitt'
import type { Dispatch, Middleware } from 'redux'
import { check, isFunction } from '../core/checks.js'
import type { HeadChange, SourceBlock } from '../core/types.js'
import { copyPatch, type Patch } from '../state/surface.js'
import { type Commit, commitIn, type HeadChangedAction, type Step } from '../store/surface.js'

/** A block, and the patches that it made. */
export interface BlockEvent {
  readonly block: SourceBlock
  /** The writes that the block made when it was applied, oldest first. */
  readonly patches: readonly Patch[]
}

/** The events of one head change, in the order that they come. Use it as `mitt<StoreEvents>()`. */
export type StoreEvents = {
  /** Newest block first. `invertPatches` gives the writes that undo it. */
  blockReverted: BlockEvent
  /** Oldest block first. */
  blockApplied: BlockEvent
  /** Once for each head change that reverted a block. */
  reorg: HeadChange
  /** The block has left the undo window. */
  blockFinalized: BlockEvent
}

/**
 * Emits what each head change did, after it has been committed.
 *
 * @example
 * const events = mitt<StoreEvents>()
 * createStore({ source, reducers, middleware: [eventEmitterMiddleware(events)] })
 */
export function eventEmitterMiddleware<Events extends Record<string | symbol, unknown>>(
  emitter: Emitter<Events>,
): Middleware<unknown, unknown, Dispatch> {
  const isMitt = isFunction(emitter?.all?.get)
  check(isMitt, "eventEmitterMiddleware's argument", 'an emitter made by mitt()', emitter)
  const handlersFor = (type: string): ((...args: unknown[]) => void)[] =>
    [...(emitter.all.get(type) ?? [])] as ((...args: unknown[]) => void)[]

  function announce(commit: Commit, { reverted, applied }: HeadChange): void {
    // What `emitter.emit` does, except that a handler that throws does not stop the others.
    function emit<Type extends keyof StoreEvents>(type: Type, event: StoreEvents[Type]): void {
      for (const handler of handlersFor(type)) attempt(() => handler(event))
      for (const handler of handlersFor('*')) attempt(() => handler(type, event))
    }
    function attempt(call: () => void): void {
      try {
        call()
      } catch (error) {
        commit.report(error)
      }
    }

    function emitBlocks(
      type: Exclude<keyof StoreEvents, 'reorg'>,
      steps: readonly Step[] = [],
    ): void {
      // Patches are made on demand, so an event that nobody listens to costs nothing.
      if (handlersFor(type).length + handlersFor('*').length === 0) return
      for (const step of steps)
        emit(type, { block: step.block, patches: step.writes.getPatches().map(copyPatch) })
    }

    emitBlocks('blockReverted', commit.reverted)
    emitBlocks('blockApplied', commit.applied)
    if (reverted.length > 0) emit('reorg', { reverted, applied })
    emitBlocks('blockFinalized', commit.finalized)
  }

  return () => (next) => (action) => {
    const commit = commitIn(action)
    if (!commit || commit.finalized) return next(action)
    try {
      return next(action)
    } finally {
      // A later middleware may throw before the commit or after it. Only a commit is announced.
      if (commit.finalized) announce(commit, (action as HeadChangedAction).payload)
    }
  }
}
