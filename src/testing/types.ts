import type { Arbitrary } from 'fast-check'
import type { Block, Chain, Contract } from '../chain/surface.js'
import type { Action } from '../core/types.js'
import type { Faults } from '../ethereum/surface.js'
import type { Scenario } from '../simulation/surface.js'

export type Head = string | number | bigint | null | undefined

/** One running instance of the indexer under test. Each method may be async. */
export interface Indexer {
  /** Catches up with the chain. Leave it out if the indexer does so inside the chain's own calls. */
  sync?(): unknown
  /** For one that polls by itself: the hash or the number of the newest block that it has dealt with. */
  head?(): Head | PromiseLike<Head>
  /** Its state. Bigints, Maps, Sets and tables compare by content. */
  read(): unknown
  close?(): unknown
  /** Turns its node's faults on and off. The helpers for providers add it. */
  setFaults?(faults: Faults): void
}

/** What outlives a restart. Any other instance gets a new one. */
export interface IndexerContext {
  readonly saved: Map<string, unknown>
  /** Runs when the last instance with this context has been closed. */
  onFinished(cleanUp: () => unknown): void
}

/** Makes one empty instance of the indexer under test. */
export type CreateIndexer = (
  chain: Chain,
  context: IndexerContext,
) => Indexer | PromiseLike<Indexer>

export type Winner = 'longer' | 'equal' | 'shorter'

export interface HistoryOptions {
  /** What blocks hold: a list to pick from, a function of a random number generator, or an arbitrary. */
  actions?: readonly Action[] | ((random: () => number) => Action) | Arbitrary<Action>
  /** Plays this one story, in place of drawn ones. */
  scenario?: Scenario
  /** Default: 0. */
  seed?: number | string
  /** How many histories. Default: 100. */
  runs?: number
  /** No fork starts more than this far below the highest block so far. Default: 8. */
  maxDepth?: number
  /** The chain's rules. Actions that it refuses are left out. */
  contract?: Contract
  /** Which new branches may win, beside the one that they replace. Default: all three. */
  winners?: readonly Winner[]
  /** Adds reorgs that only take blocks away. */
  rewinds?: boolean
  /** How long a failure may be shrunk. Default: 30,000. */
  shrinkMs?: number
}

/** The options of `checkReorgSafety`. */
export interface ReorgSafetyOptions extends HistoryOptions {
  indexer: CreateIndexer
  /** What `read()` should give for a branch, genesis first. Default: what a fresh instance gives. */
  fold?(blocks: readonly Block[]): unknown
  /** After a fork, the chain grows to this many blocks past its highest so far before anything is compared. Default: 0, and 1 once an indexer that polls is seen to need it. */
  graceBlocks?: number
  /** For one that waits for so many blocks, or for the `finalized` block. It gets only forks that it should never see. */
  confirmations?: number | 'finalized'
  /** Columns that are not compared, like `'id'` or `'swaps.createdAt'`. */
  ignore?: readonly string[]
  /** Closes the indexer at times, moves the chain, and creates it again with the same context. */
  restarts?: boolean
  /** Kills the indexer in the middle of a full block, and of a reorg. It needs a provider. */
  kills?: boolean
  /** Adds forks that happen while `sync()` awaits something. */
  midSync?: boolean
  /** Syncs once under these faults of its provider, and once more without. `true` is a mild mix. */
  faults?: boolean | Omit<Faults, 'seed' | 'reorg'>
  /** For each call of the indexer. Default: 2,000. */
  timeoutMs?: number
  /** For creating the indexer, and its first sync. Default: `timeoutMs`, and for a process at least 60,000. */
  startTimeoutMs?: number
  /** Called often. `fresh` is while the expected states are read, and `forks` while the story is played. */
  onProgress?(progress: {
    phase: 'fresh' | 'forks' | 'shrinking'
    run: number
    runs: number
    story?: string
  }): void
  /** An `AbortSignal`. Aborting closes the indexer, and rejects with its reason. */
  signal?: { readonly aborted: boolean; throwIfAborted(): void }
}

/** Why a check failed. Later versions may add reasons. */
export type ReorgSafetyReason = 'mismatch' | 'error' | 'timeout' | 'non-deterministic' | 'constant'

export type Shape =
  | Winner
  | 'emptyBlock'
  | 'back'
  | 'reorgOverReorg'
  | 'moved'
  | 'dropped'
  | 'replaced'
  | 'burst'
  | 'rewind'
  | 'restart'
  | 'midSync'

/** What a check that passed has covered. */
export interface ReorgSafetyResult {
  readonly seed: number | string
  readonly runs: number
  readonly comparisons: number
  /** How often each shape came up. */
  readonly shapes: Readonly<Record<Shape, number>>
  /** How many reorgs had each depth. */
  readonly depths: Readonly<Record<number, number>>
  readonly kills: number
  /** Of the longest chain. */
  readonly height: number
  /** The sharp stories that were played. */
  readonly stories: readonly string[]
  /** Handlers that no action reached, and events of which the indexer fetched no log. */
  readonly neverRan: readonly string[]
  /** It notices a fork only on a later block, and was compared after that one. */
  readonly isLate: boolean
  /** All of this in a few lines, to print. */
  readonly summary: string
}
