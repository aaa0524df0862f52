import type { BlockRef } from '../../core/types.js'
import type { Commit, Internals, RootState } from '../../store/surface.js'
import { objectionTo, placeOf } from './entries.js'
import type { KnownFacts } from './knownFacts.js'
import type { Facts } from './types.js'

/** A state of the store, to put expected actions on. */
export interface Base {
  readonly state: RootState
  readonly head: (BlockRef & { readonly timestamp?: number }) | undefined
}

/** An earlier state of the store. */
export interface HeldBase extends Base {
  /** The transactions whose fate that state does not include. */
  readonly lacks: Set<string>
}

export function baseOf({ undoWindow }: Internals): Base {
  return {
    state: undoWindow.getState(),
    head: undoWindow.steps.at(-1)?.block ?? undoWindow.getHead(),
  }
}

/**
 * A new block may hold a transaction's replacement, whose actions are the expected ones under another
 * hash. Only the source can tell, so the optimistic state is held at the last head that it has answered for.
 */
export interface BaseHolder {
  /** The store's state now. */
  getBase(): Base
  getHeld(): HeldBase | undefined
  onCommit(update: Commit): void
  /** Notes that a transaction may have turned out to be in the held state. True if it has. */
  review(hash: string): boolean
  /** The answers for this base are in. */
  release(answered: Base): void
}

export function createBaseHolder(internals: Internals, known: KnownFacts): BaseHolder {
  let base = baseOf(internals)
  let held: HeldBase | undefined
  known.watch((hash, before) => before || held?.lacks.add(hash))

  function* unsettledBefore(height: number): Generator<Facts> {
    yield* known.unplaced()
    yield* known.placedBetween(height, Infinity)
  }

  function expectsAny(some: Iterable<Facts | string>): boolean {
    for (const item of some) {
      const facts = typeof item === 'string' ? known.all.get(item) : item
      if (facts?.expect && !objectionTo(facts)) return true
    }
    return false
  }

  function holdAt(at: Base): HeldBase {
    const lacking = unsettledBefore((at.head?.number ?? -1) + 1)
    return { ...at, lacks: new Set(Array.from(lacking, ({ hash }) => hash)) }
  }

  return {
    getBase: () => base,
    getHeld() {
      // What it was held for may have timed out, while the source still has not answered.
      if (held && !expectsAny(held.lacks) && !expectsAny(known.unplaced())) held = undefined
      return held
    },
    onCommit({ reverted }) {
      const fork = reverted.at(-1)?.block.number ?? Infinity
      if (internals.settings.source.findTransaction && expectsAny(unsettledBefore(fork)))
        held ??= holdAt(base)
      base = baseOf(internals)
    },
    review(hash) {
      const height = placeOf(known.all.get(hash) as Facts)?.blockNumber ?? Infinity
      return held !== undefined && height <= (held.head?.number ?? -1) && held.lacks.delete(hash)
    },
    release(answered) {
      const { head } = answered
      if (answered === base) held = undefined
      // Heads may come faster than answers, and the optimistic state must still move.
      else if (
        held &&
        head &&
        (internals.undoWindow.hashAt(head.number) ?? head.hash) === head.hash
      )
        held = holdAt(answered)
    },
  }
}
