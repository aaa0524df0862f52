import type { Action, Receipt, Sender, Transaction, TransactionReport } from '../../core/types.js'
import type { Store } from '../../store/surface.js'
import type { View } from '../../views/surface.js'
import type { Filter } from '../matches.js'

/** How far a transaction has got. A reorg can move it back. */
export type TransactionStatus = 'pending' | 'received' | 'confirmed' | 'dropped' | 'failed'

/** Its receipt says so, another transaction took its nonce, or a chain refused or evicted it. */
export type FailureCause = 'reverted' | 'replaced' | 'rejected'

/** The actions that a transaction should bring about, and whether the optimistic state has them. */
export interface Expectation {
  readonly actions: readonly Action[]
  /** `pending` on top of the state, `landed` in the state itself, or `withdrawn`. */
  readonly status: 'pending' | 'landed' | 'withdrawn'
  /** Why it is withdrawn. `reducer` means that a reducer throws on it, at this head. */
  readonly reason?: FailureCause | 'timeout' | 'reducer'
  /** What that reducer threw. */
  readonly message?: string
}

/** The transactions and receipts that a store's source gives. */
export type ReportOf<S> =
  S extends Store<unknown, infer From>
    ? From extends { findTransaction(known: never): infer Report }
      ? NonNullable<Awaited<Report>> & TransactionReport
      : TransactionReport<Transaction>
    : never

/** One entry of a tracker. It keeps its identity until it changes. */
export interface TrackedTransaction<
  Data = unknown,
  Report extends TransactionReport = TransactionReport,
> extends Sender {
  readonly hash: string
  readonly data: Data | undefined
  readonly status: TransactionStatus
  /** Of its own block, or 0. It stops at the tracker's `confirmations`. */
  readonly confirmations: number
  /** Why it is `dropped` or has `failed`. */
  readonly cause: FailureCause | undefined
  /** The contract's own words for that, if it had some. */
  readonly message: string | undefined
  /** The hash of the transaction that took its nonce. */
  readonly replacedBy: string | undefined
  readonly transaction: Report['transaction']
  readonly receipt: Report['receipt']
  readonly expectation: Expectation | undefined
}

/** The options of `createTracker`. */
export interface TrackerOptions {
  /** After how many a transaction is `confirmed`. Default: 12. */
  confirmations?: number
  /** How many resolved transactions to keep for each account. May be `Infinity`. Default: 100. */
  keep?: number
  /** How long an expectation may wait. May be `Infinity`, as it is on a chain. Default: 600,000. */
  timeoutMs?: number
}

/** What `tracker.track` takes beside a hash. */
export interface TrackOptions<Data = unknown> extends Sender {
  /** Whatever the app wants to keep with it. */
  data?: Data
  /** The actions to show in the optimistic state until it lands. */
  expect?: readonly Action[]
  /** For this expectation alone. */
  timeoutMs?: number
}

/** Fields that an entry must have, or a function that decides. */
export type TransactionFilter<Data = unknown, Entry = TrackedTransaction<Data>> =
  | {
      status?: TransactionStatus | readonly TransactionStatus[]
      from?: string
      data?: Filter<Data>
    }
  | ((entry: Entry) => boolean)

type EntryOf<S, Data> = TrackedTransaction<Data, ReportOf<S>>

/** Follows transactions from pending to confirmed, and back. `S` is the type of its store. */
export interface Tracker<S extends Store = Store, Data = unknown> {
  /** Starts to track a hash, or adds to what is known of one. */
  track(hash: string, options?: TrackOptions<Data>): EntryOf<S, Data>
  get(hash: string): EntryOf<S, Data> | undefined
  /** Oldest first. */
  list(filter?: TransactionFilter<Data, EntryOf<S, Data>>): EntryOf<S, Data>[]
  /** Stops tracking a hash, and drops its expectation. */
  forget(hash: string): void
  /** Calls the listener with the entries that are new or changed, or with none if one was forgotten. */
  subscribe(listener: (changed: readonly EntryOf<S, Data>[]) => void): () => void
  /** The store's state with the expected actions on top. */
  readonly optimistic: View<ReturnType<S['getState']>>
  /** Stops for good. Closing the store does this too. */
  close(): void
}

/** What is known of a transaction. This is what is stored, and an entry follows from it and the head. */
export interface Facts extends Sender, TransactionReport {
  readonly hash: string
  /** Counts up from the oldest. */
  readonly order: number
  readonly data?: unknown
  /** A block that has its actions, where only the source can say how it ended. */
  readonly seenIn?: Place
  /** Its place became final while the tracker watched, so a later one need not ask again. */
  readonly isFinal?: boolean
  /** What a chain's contract said against it, or that the mempool evicted it. */
  readonly rejection?: string
  /** Whether a rival was sent after it. */
  readonly isSuperseded?: boolean
  readonly expect?: readonly Action[]
  /** Its expectation might count twice, and so waits for the source's first answer. */
  readonly awaitsAnswer?: boolean
  readonly timeoutMs?: number
  /** By `Date.now()`. Set while its expectation waits. */
  readonly expiresAt?: number
  readonly hasTimedOut?: boolean
}

export type Place = Pick<Receipt, 'blockNumber' | 'blockHash'>
