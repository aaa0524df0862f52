import { sleep } from '../core/waiting.js'
import type { NodeWatch } from './nodeWatch.js'
import { isEqual, type Known } from './values.js'

/** A read that takes this much longer than usual is waiting for the indexer's work. */
const BUSY_MS = 30

export interface Ambush {
  readonly watch: NodeWatch
  read(): Promise<unknown>
  /** The state before the work, and how long that took to read. */
  readonly before: Known & { readonly ms: number }
  /** Strike this long after it has its logs, even if nothing shows. */
  readonly delayMs: number
  isOver(): boolean
}

/**
 * Resolves at a bad moment for a kill: when the state has begun to change, or after a delay. True if it
 * had begun. Each new request is held while the state is read, so a write between two requests is always seen.
 */
export async function awaitWork({
  watch,
  read,
  before,
  delayMs,
  isOver,
}: Ambush): Promise<boolean> {
  let verdict: boolean | undefined
  let reading: Promise<void> | undefined

  function look(): Promise<unknown> {
    reading ??= read()
      .then(
        (state) => {
          if (!isEqual(state, before.state)) verdict = true
        },
        () => {},
      )
      .finally(() => {
        reading = undefined
      })
    // An indexer with one thread cannot be read while it waits for its answer.
    return Promise.race([reading, sleep(2 * before.ms + BUSY_MS)])
  }

  watch.gate = async () => {
    // The first look may have begun before the write.
    await look()
    await look()
    if (verdict !== undefined) await new Promise(() => {})
  }
  for (; verdict === undefined; await sleep(1)) {
    void look()
    const isDue = watch.hasFetchedLogs() && Date.now() - watch.getNewsTime() >= delayMs
    if (isDue || isOver()) verdict ??= false
  }
  watch.gate = undefined
  return verdict
}
