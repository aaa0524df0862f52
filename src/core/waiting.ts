// Waiting for time, for work with a time limit, and for a call to succeed. Cancelling leaves no timer.

/** Does the job of an AbortController, at a fraction of what one costs to create. */
export class Cancellation {
  isCancelled = false
  /** Called once, by `cancel`. */
  readonly listeners = new Set<() => void>()

  readonly cancel = (): void => {
    this.isCancelled = true
    for (const listener of this.listeners) listener()
    this.listeners.clear()
  }
}

export const TIME_IS_UP = Symbol('time is up')

/** Settles as `work` does, unless the time runs out or it is cancelled. The work itself goes on. */
export function within<T>(
  ms: number,
  work: PromiseLike<T> | undefined,
  cancellation?: Cancellation,
): Promise<T | typeof TIME_IS_UP> {
  return new Promise((resolve, reject) => {
    function end<Outcome>(settle: (outcome: Outcome) => void, outcome: Outcome): void {
      clearTimeout(timer)
      cancellation?.listeners.delete(giveUp)
      settle(outcome)
    }
    const giveUp = (): void => end(resolve, TIME_IS_UP)
    const timer = ms < Infinity ? setTimeout(giveUp, ms) : undefined
    cancellation?.listeners.add(giveUp)
    if (cancellation?.isCancelled) giveUp()
    work?.then(
      (value) => end(resolve, value),
      (error) => end(reject, error),
    )
  })
}

export const sleep = (ms: number, cancellation?: Cancellation): Promise<unknown> =>
  within(ms, undefined, cancellation)

export interface RetryRules {
  readonly attempts: number
  /** The wait before the second attempt. It doubles each time, up to `maxDelayMs`. */
  readonly delayMs?: number
  readonly maxDelayMs?: number
  /** Whether another attempt would fail too. */
  isHopeless?(error: unknown): boolean
  readonly cancellation?: Cancellation
}

/** Calls until it works. When it gives up, or is cancelled, it throws the last error. */
export async function retry<T>(
  { attempts, delayMs = 0, maxDelayMs = 30_000, isHopeless, cancellation }: RetryRules,
  call: (attempt: number) => T | PromiseLike<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await call(attempt)
    } catch (error) {
      if (attempt >= attempts || isHopeless?.(error)) throw error
      if (delayMs > 0) await sleep(Math.min(delayMs * 2 ** (attempt - 1), maxDelayMs), cancellation)
      if (cancellation?.isCancelled) throw error
    }
  }
}
