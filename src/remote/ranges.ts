// The one owner of a range's size. A store commits after each range, which is sized by the actions
// that it holds. The source is asked for it in parts, which are sized by what the source will take.

import { SourceError } from '../core/errors.js'
import type { Cancellation } from '../core/waiting.js'
import { afterFailure, afterSuccess, FIRST_PACE } from './pace.js'

/** A range takes four requests, so fewer blocks than that are cheaper one by one. */
export const MIN_RANGE = 4
const FIRST_RANGE = 1000
/** These bound a range's memory, and the work that a stop can lose. */
const [MAX_ACTIONS, MAX_BLOCKS, MAX_PARTS] = [20_000, 64_000, 256]

export type Span = readonly [from: number, to: number]

/** Reads a range in as many parts as the source needs. Any failure makes the parts smaller. */
export interface RangeSplitter {
  /** Rejects once a single block has failed. */
  read<T>(
    range: Span,
    ask: (from: number, to: number) => Promise<readonly T[]>,
    cancellation?: Cancellation,
  ): Promise<T[]>
  /** How many blocks a range that starts here should have. */
  lengthFrom(from: number): number
  noteActions(range: Span, count: number): void
}

export interface SplitterOptions {
  concurrency?: number
  /** Whether a smaller part would fail too. */
  isHopeless?(error: unknown): boolean
  capIn?(error: unknown, length: number): number | undefined
}

export function createRangeSplitter(options: SplitterOptions = {}): RangeSplitter {
  const { concurrency = 1, isHopeless, capIn } = options
  let pace = FIRST_PACE
  let next = { from: 0, length: FIRST_RANGE }
  const lengthFrom = (from: number): number => (from === next.from ? next.length : FIRST_RANGE)

  function noteActions([from, to]: Span, count: number): void {
    const fitting = Math.ceil(((to - from + 1) * MAX_ACTIONS) / (count + 1))
    const most = Math.min(fitting, lengthFrom(from) * 4, pace.size * MAX_PARTS, MAX_BLOCKS)
    // Whole parts, as a leftover costs a request too.
    const length = most > pace.size ? most - (most % pace.size) : most
    next = { from: to + 1, length: Math.max(MIN_RANGE, length) }
  }

  const read: RangeSplitter['read'] = async (range, ask, cancellation) => {
    /** The last is the lowest. */
    const left = [range]
    const parts: [from: number, items: Awaited<ReturnType<typeof ask>>][] = []
    let paceAfterError = pace
    let running = 0

    function takeSpan(): Span | undefined {
      // A size that may fail is tried by one request at a time.
      const span = pace.size > pace.best && running > 0 ? undefined : left.pop()
      if (!span) return undefined
      const [from, end] = span
      const to = Math.min(end, from + pace.size - 1)
      if (to < end) left.push([to + 1, end])
      running++
      return [from, to]
    }

    function giveBack([from, to]: Span): void {
      const middle = (from + to) >> 1
      if (pace.size > to - from) left.push([middle + 1, to], [from, middle])
      else left.push([from, left.at(-1)?.[0] === to + 1 ? (left.pop() as Span)[1] : to])
    }

    async function readSpan(span: Span): Promise<void> {
      const length = span[1] - span[0] + 1
      try {
        parts.push([span[0], await ask(...span)])
        pace = afterSuccess(pace, length)
      } catch (error) {
        if (length === 1) throw error
        if (isHopeless?.(error)) {
          // Some nodes refuse a long range in the words of a rate limit, so the next try is smaller.
          paceAfterError = afterFailure(pace, length)
          throw error
        }
        pace = afterFailure(pace, length, capIn?.(error, length))
        giveBack(span)
      } finally {
        running--
      }
    }

    await inParallel(concurrency, takeSpan, readSpan, cancellation).catch((error) => {
      // An outage says nothing about the cap.
      pace = paceAfterError
      throw error
    })
    return parts.sort(([a], [b]) => a - b).flatMap(([, items]) => items)
  }

  return { read, lengthFrom, noteActions }
}

/** Keeps up to `limit` jobs going while `take` has any, which a job may add to. The first failure ends it. */
export async function inParallel<Job>(
  limit: number,
  take: () => Job | undefined,
  work: (job: Job) => Promise<unknown>,
  cancellation?: Cancellation,
): Promise<void> {
  const running = new Set<Promise<void>>()
  const failures: unknown[] = []
  for (;;) {
    if (cancellation?.isCancelled) failures.push(stoppedError())
    const job = running.size < limit && failures.length === 0 ? take() : undefined
    if (job !== undefined) {
      const done: Promise<void> = work(job)
        .catch((error) => void failures.push(error))
        .then(() => void running.delete(done))
      running.add(done)
    } else if (running.size > 0) await Promise.race(running)
    else if (failures.length > 0) throw failures[0]
    else return
  }
}

export const stoppedError = (): SourceError => new SourceError('the store has stopped.')
