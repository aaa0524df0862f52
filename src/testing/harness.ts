import { createSeam } from '../core/seam.js'
import type { NodeWatch } from './nodeWatch.js'

// What `providerIndexer` and `processIndexer` tell the check, and a user's own indexer need not.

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

export const { attach: withHarness, find: harnessOf } =
  /* @__PURE__ */ createSeam<Harness>('harness')

export const { attach: withTraits, find: traitsOf } = /* @__PURE__ */ createSeam<Traits>('traits')
