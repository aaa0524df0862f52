import type { Action } from '../../core/types.js'
import {
  type Cancellation,
  createCancellation,
  type Internals,
  type RetryOptions,
  sleep,
  submit,
} from '../../store/surface.js'
import type { Agenda, Job } from './agenda.js'
import { EffectError } from './EffectError.js'

const MAX_DELAY_MS = 30_000

/** Makes the calls of one effect, one at a time. */
export interface Worker {
  /** Resolves when nothing is due. It never rejects. */
  work(): Promise<void>
  stop(): void
}

/** `mayRun` says whether the store knows enough of the source to trust its own branch. */
export function createWorker(
  internals: Internals,
  agenda: Agenda,
  { attempts, delayMs }: Required<RetryOptions>,
  mayRun: () => boolean,
): Worker {
  const { effect, waiting, orphaned } = agenda
  const { undoWindow, storage } = internals
  const aborter = new AbortController()
  const { signal } = aborter
  let pause: Cancellation | undefined
  let working: Promise<void> | undefined

  function isDue(job: Job): boolean {
    const confirmations = (undoWindow.getHead()?.number ?? -1) - job.block.number + 1
    return waiting.has(job) && confirmations >= effect.confirmations && mayRun() && !signal.aborted
  }

  /** Tries until it works, or until `isWanted` no longer holds. */
  async function call(
    method: 'run' | 'onRevert',
    { block, calls }: Job,
    index: number,
    isWanted: () => boolean,
  ): Promise<'done' | 'failed' | 'unwanted'> {
    const { action, key } = calls[index] as Job['calls'][number]
    const { store } = internals
    const send = (sent: Action): unknown => store.dispatch(submit(sent))
    for (let attempt = 1; isWanted(); attempt++) {
      try {
        const context = { block, key, signal, getState: store.getState, submit: send }
        await effect[method]?.(action as never, context)
        return 'done'
      } catch (cause) {
        if (signal.aborted) break
        if (attempt === attempts) {
          const failed = { effect: effect.name, method, key, action, block }
          internals.report(new EffectError(failed, attempts, cause))
          return 'failed'
        }
      }
      pause = createCancellation()
      if (delayMs > 0) await sleep(Math.min(delayMs * 2 ** (attempt - 1), MAX_DELAY_MS), pause)
    }
    return 'unwanted'
  }

  /** False if storage has failed. */
  async function runNext(job: Job): Promise<boolean> {
    const { done, hasBegun = false } = job
    // Saved first, or after a crash nobody would know that there may be something to revert.
    agenda.update(job, { hasBegun: true })
    const isSaved = !storage || (await storage.save())
    const outcome = isSaved ? await call('run', job, done, () => isDue(job)) : 'unwanted'
    // Without `onRevert`, an orphan's job is gone already.
    if (!waiting.has(job) && !orphaned.has(job)) return isSaved
    if (outcome === 'failed') agenda.fail(job, done)
    agenda.update(job, outcome === 'unwanted' ? { hasBegun } : { hasBegun: false, done: done + 1 })
    return isSaved
  }

  async function revertNext(job: Job): Promise<boolean> {
    // Or after a crash the block could return, with its effect reverted and on record as run.
    if (storage && !(await storage.save())) return false
    const index = job.hasBegun ? job.done : job.done - 1
    const isOwed = !job.failed.has(index)
    if (isOwed && (await call('onRevert', job, index, () => !signal.aborted)) === 'unwanted')
      return false
    agenda.update(job, { hasBegun: false, done: index })
    return true
  }

  async function loop(): Promise<void> {
    // Out of the commit.
    await undefined
    while (!signal.aborted) {
      const [orphan] = orphaned
      const [next] = waiting
      if (!orphan && !(next && isDue(next))) break
      if (!(await (orphan ? revertNext(orphan) : runNext(next as Job)))) break
    }
    working = undefined
  }

  return {
    work() {
      working ??= loop()
      return working
    },
    stop() {
      aborter.abort()
      pause?.cancel()
    },
  }
}
