import type { NodeWatch } from './nodeWatch.js'
import type { CreateIndexer, Indexer } from './types.js'

// What `providerIndexer` and `processIndexer` tell the check, and a user's own indexer need not.

const HARNESS = Symbol.for('chainfold.harness')

/** `none` is for a check that has no faults at all. */
export type FaultsNow = 'on' | 'off' | 'none'

/** Of one instance. */
export interface Harness {
  readonly watch: NodeWatch
  /** Ends it with no chance to clean up. */
  kill(): Promise<void>
  /** For a process: throws if it has ended, unless it may be started again. */
  checkAlive?(faults: FaultsNow): Promise<'restarted' | undefined>
  getOutput?(): string
}

/** Of all instances. */
export interface Traits {
  /** It is slow to start, so one instance gets many histories. */
  readonly isProcess?: boolean
  /** How far its node's `finalized` is behind the head. */
  readonly finality?: number
}

export const withHarness = (indexer: Indexer, harness: Harness): Indexer =>
  Object.assign(indexer, { [HARNESS]: harness })

export const harnessOf = (indexer: Indexer | undefined): Harness | undefined =>
  (indexer as { [HARNESS]?: Harness } | undefined)?.[HARNESS]

export const withTraits = (create: CreateIndexer, traits: Traits): CreateIndexer =>
  Object.assign(create, { [HARNESS]: traits })

export const traitsOf = (create: CreateIndexer): Traits =>
  (create as { [HARNESS]?: Traits })[HARNESS] ?? {}
