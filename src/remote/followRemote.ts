import { isFunction } from '../core/checks.js'
import { logAll, messageOf, SourceError, throwAll } from '../core/errors.js'
import { Cancellation, sleep, within } from '../core/waiting.js'
import { catchUp } from './catchUp.js'
import { nodeSeam } from './nodeHooks.js'
import type { Followed, Follower } from './types.js'

/** After a failure the store tries again this soon, however rarely it polls otherwise. */
const RECOVERY_INTERVAL_MS = 1000

/** Follows any source that is not a chain: on `sync()`, on its notifications, and on a timer. */
export function followRemote(store: Followed): Follower {
  const { source, status, pollIntervalMs } = store
  const guard = nodeSeam.find(source)?.createGuard(store)
  const syncs = new Set<Cancellation>()
  let lastInLine: Promise<unknown> = Promise.resolve()
  let polling: Cancellation | undefined

  /** Catch-ups take turns, so that two of them never apply the same block. Gives the errors left to throw. */
  async function takeTurn(turn: Cancellation, isFromSyncCall: boolean): Promise<unknown[]> {
    const unhandled: unknown[] = []
    async function run(): Promise<void> {
      if (turn.isCancelled) return
      try {
        status.begin()
        await catchUp(store, guard, turn, (error) => status.report(error, unhandled))
        if (!turn.isCancelled) status.finish()
      } catch (error) {
        if (!turn.isCancelled) status.fail(error, unhandled, isFromSyncCall)
      }
    }
    // Cancelling ends the turn at once, even if the source hangs.
    lastInLine = lastInLine.then(() => within(Infinity, run(), turn))
    await lastInLine
    return unhandled
  }

  function subscribe(listener: () => void): (() => void) | undefined {
    try {
      const unsubscribe = source.subscribe?.(listener)
      return isFunction(unsubscribe) ? unsubscribe : () => {}
    } catch (cause) {
      const message = `could not subscribe: ${messageOf(cause)}\nThe store polls until it can.`
      status.fail(new SourceError(message, { cause }))
      return undefined
    }
  }

  async function poll(cancellation: Cancellation): Promise<void> {
    let unsubscribe: (() => void) | undefined
    let pause: Cancellation
    cancellation.listeners.add(() => {
      pause.cancel()
      unsubscribe?.()
    })
    while (!cancellation.isCancelled) {
      // Made before the turn, so that a notification during it cuts the next pause short.
      pause = new Cancellation()
      unsubscribe ??= subscribe(() => pause.cancel())
      logAll(await takeTurn(cancellation, false))
      const isWell = unsubscribe && !status.hasFailed()
      await sleep(isWell ? pollIntervalMs : Math.min(pollIntervalMs, RECOVERY_INTERVAL_MS), pause)
    }
  }

  function stop(): void {
    const stopped = polling
    polling = undefined
    stopped?.cancel()
  }

  return {
    async sync() {
      const turn = new Cancellation()
      syncs.add(turn)
      const unhandled = await takeTurn(turn, true)
      syncs.delete(turn)
      throwAll(unhandled)
    },
    start() {
      if (polling) return
      polling = new Cancellation()
      void poll(polling)
    },
    stop,
    close() {
      stop()
      for (const turn of syncs) turn.cancel()
    },
  }
}
