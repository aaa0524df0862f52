import type { BlockRef, NamedReducers, Plan, Source, SourceBlock, Walk } from '../core/types.js'
import type { Cancellation, RetryRules } from '../core/waiting.js'

/** What this folder knows of the store that it moves. */
export interface Followed {
  readonly source: Source
  readonly reducers: NamedReducers
  readonly finality: number
  readonly retry: RetryRules
  readonly pollIntervalMs: number
  /** Whether a reducer must see the blocks without actions too, which rules out ranges. */
  readonly needsEveryBlock: boolean
  readonly branch: Branch
  readonly status: Reporter
  readonly storage?: StorageGate
  walk(head: SourceBlock): Walk
  /** Folds and commits. If it throws, nothing has changed. */
  carryOut(plan: Plan, report: (error: unknown) => void): void
}

/** A store's own branch, as its undo window tells it. */
export interface Branch {
  getHead(): BlockRef | undefined
  getHeight(): number
  getFinalBlock(): BlockRef | undefined
  getFloor(): number
  hashAt(number: number): string | undefined
}

/** Hears how a catch-up goes. An error that no `onError` takes goes into `unhandled`, or else to the console. */
export interface Reporter {
  begin(): void
  noteSourceHead(head: BlockRef): void
  finish(): void
  /** For an error that stops nothing. */
  report(error: unknown, unhandled?: unknown[]): void
  /** The caller of `sync()` hears of a failing source even when there is an `onError`. */
  fail(error: unknown, unhandled?: unknown[], isFromSyncCall?: boolean): void
  hasFailed(): boolean
}

export interface StorageGate {
  /** Following waits for this before a catch-up, and after each commit. It throws if saves fail. */
  waitForSave(cancellation: Cancellation): Promise<void>
  /** Of the chain that the stored blocks came from. */
  getChainId(): number | string | undefined
}

/** Decides when a store catches up. */
export interface Follower {
  sync(): void | Promise<void>
  start(): void
  stop(): void
  /** Also ends the calls of `sync()` that are under way. */
  close(): void
}
