/** From here on, a save counts as slow. */
export const SLOW_SAVE_MS = 5000

/** Runs saves one at a time. All that is asked for during one goes into the next. */
export interface SaveQueue {
  /** Resolves when a save that began after this call has ended. */
  flush(): Promise<void>
  /** Asks for a save that nobody waits for. After a failure it takes a `flush` to try again. */
  schedule(): void
  /** The last save's error, if it failed. */
  getFailure(): { error: unknown } | undefined
  /** Whether the save that is under way is slow. */
  isSlow(): boolean
  /** Forgets that error, when its cause may be about to go. */
  clearFailure(): void
}

export function createSaveQueue(
  save: () => Promise<void>,
  hooks: {
    onUnheardError(error: unknown): void
    onFailure?(): void
    onRecovery?(): void
    onSlow?(): void
  },
): SaveQueue {
  let last: Promise<unknown> = Promise.resolve()
  let next: { done: Promise<void>; isAwaited: boolean } | undefined
  let failure: { error: unknown } | undefined
  let isSlow = false

  async function run(): Promise<void> {
    const { isAwaited } = next as NonNullable<typeof next>
    next = undefined
    if (failure && !isAwaited) return
    let timer = setTimeout(noteSlow, SLOW_SAVE_MS)
    function noteSlow(): void {
      isSlow = true
      timer = setTimeout(noteSlow, SLOW_SAVE_MS)
      timer.unref?.()
      hooks.onSlow?.()
    }
    let hadTrouble = failure !== undefined
    try {
      await save()
    } catch (error) {
      failure = { error }
      hooks.onFailure?.()
      if (!isAwaited) hooks.onUnheardError(error)
      throw error
    } finally {
      clearTimeout(timer)
      hadTrouble ||= isSlow
      isSlow = false
    }
    failure = undefined
    if (hadTrouble) hooks.onRecovery?.()
  }

  function enqueue(isAwaited: boolean): Promise<void> {
    if (!next) {
      next = { done: last.then(run), isAwaited }
      last = next.done.catch(() => {})
    }
    next.isAwaited ||= isAwaited
    return next.done
  }

  return {
    flush: () => enqueue(true),
    schedule: () => void enqueue(false),
    getFailure: () => failure,
    isSlow: () => isSlow,
    clearFailure() {
      failure = undefined
    },
  }
}

/** Closes whether or not the last save worked. If both fail, it is the save that matters. */
export const closingAfter = (save: Promise<void>, close: () => Promise<void>): Promise<void> =>
  save.then(close, async (error) => {
    await close().catch(() => {})
    throw error
  })
