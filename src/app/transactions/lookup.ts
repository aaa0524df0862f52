import type { Commit, Internals } from '../../store/surface.js'
import type { KnownFacts } from './knownFacts.js'
import type { HeldBase } from './optimisticBase.js'
import type { BlockReader } from './readBlocks.js'
import type { Facts } from './types.js'

/** Finds out what became of transactions. A chain is read at once, and any other source is asked. */
export interface Lookup {
  /** Looks for a transaction that has just been added. It may have landed long ago. */
  find(hash: string, isNewlyExpected?: boolean): void
  onForget?(facts: Facts): void
  /** Called before the blocks of this commit are read. */
  onCommit(update: Commit): void
  /** Resolves when the answers for the store's head are in. */
  settle(): Promise<void> | undefined
  /** The state to put expectations on, while that is not the store's own. */
  getHeld(): HeldBase | undefined
  close(): void
}

export interface LookupContext {
  readonly internals: Internals
  readonly known: KnownFacts
  readonly blocks: BlockReader
  /** Tells the tracker's listeners what has changed. It never throws. */
  publish(): void
  /** Has a transaction's entry worked out again, although its facts are the same. */
  touch(hash: string): void
  /** Throws if a value could not be stored. */
  checkStorable(value: unknown): void
}
