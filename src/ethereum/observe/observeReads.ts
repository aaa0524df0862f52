import { checkDelay, isFunction } from '../../core/checks.js'
import { SourceError, UsageError } from '../../core/errors.js'
import type { BlockRef } from '../../core/types.js'
import { nodeSeam } from '../../remote/surface.js'
import { internalsOf, type Store } from '../../store/surface.js'
import { createObservable, type Observable, reportFrom } from '../../views/surface.js'
import type { RpcSource } from '../source/types.js'

const FIRST_RETRY_MS = 1000
const MAX_RETRY_MS = 30_000

export interface ReadOptions {
  /** Read at the node's head this often, whether or not the store follows. Default: at each head of the store. */
  intervalMs?: number
}

/** Reads one at a time, so an old answer never follows a newer one. A failure is reported and tried again. */
export function observeReads<Value>(
  store: Store,
  { intervalMs }: ReadOptions,
  read: (source: RpcSource, block: BlockRef) => Promise<Value>,
): Observable<Value> {
  const internals = internalsOf(store)
  const source = internals.settings.source as RpcSource
  if (!isFunction(source.call))
    throw new UsageError("this reads from a node, so the store's source must be an rpcSource.")
  if (intervalMs !== undefined) checkDelay('intervalMs', intervalMs)

  return createObservable(internals, (feed) => {
    let readAt: BlockRef | undefined
    let isReading = false
    let retryMs = FIRST_RETRY_MS
    let timer: ReturnType<typeof setTimeout> | undefined
    let isOrphaned = false

    async function readOnce(head?: BlockRef): Promise<void> {
      clearTimeout(timer)
      isReading = true
      isOrphaned = false
      let wait = intervalMs
      try {
        const block = head ?? (await source.getLastBlock())
        if (!block) throw new SourceError('the node has no head to read at.')
        if (feed.isEnded()) return
        const value = await read(source, block)
        // The store has checked its own head, but a wallet may have changed its chain since.
        if (!head) await nodeSeam.find(source)?.findGuard(internals.undoWindow)?.checkAgain()
        retryMs = FIRST_RETRY_MS
        if (!isOrphaned) reportFrom(internals, () => feed.nextIfChanged(value))
      } catch (error) {
        if (!feed.isEnded() && !isOrphaned) internals.status.report(error)
        wait ??= retryMs
        retryMs = Math.min(retryMs * 2, MAX_RETRY_MS)
      }
      isReading = false
      if (feed.isEnded()) return
      if (wait !== undefined) timer = setTimeout(head ? retry : readOnce, wait)
      if (head) readIfMoved()
    }

    function readIfMoved(): void {
      const { head, phase } = store.getStatus()
      // Most nodes no longer have the states that a catch-up passes through.
      if (!head || isReading || head.hash === readAt?.hash) return
      if (phase === 'syncing' || phase === 'closed') return
      readAt = head
      void readOnce(head)
    }

    function retry(): void {
      readAt = undefined
      readIfMoved()
    }

    feed.onEnd(() => clearTimeout(timer))
    if (intervalMs === undefined) {
      feed.watch({
        onCommit({ reverted }) {
          isOrphaned ||= reverted.some(({ block }) => block.hash === readAt?.hash)
          // That block may come back, and would then count as read.
          if (isOrphaned) readAt = undefined
        },
        onStatus: readIfMoved,
      })
      readIfMoved()
    } else if (store.getStatus().phase !== 'closed') {
      void readOnce()
    }
  })
}
