import type { MiddlewareAPI } from 'redux'
import type { Action } from '../../core/types.js'
import { Cancellation, type RetryRules, retry } from '../../core/waiting.js'
import { type Internals, submit } from '../../store/surface.js'
import type { Agenda, Job } from './agenda.js'
import { EffectError } from './EffectError.js'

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
  { dispatch, getState }: MiddlewareAPI,
  rules: RetryRules,
  mayRun: () => boolean,
): Worker {
  const { effect, waiting, orphaned } = agenda
  const { undoWindow, storage } = internals
  const aborter = new AbortController()
  const { signal } = aborter
  const cancellation = new Cancellation()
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
    const send = (sent: Action): unknown => dispatch(submit(sent))
    try {
      return await retry({ ...rules, cancellation }, async () => {
        if (!isWanted()) return 'unwanted'
        await effect[method]?.(action as never, { block, key, signal, getState, submit: send })
        return 'done'
      })
    } catch (cause) {
      if (signal.aborted) return 'unwanted'
      const failed = { effect: effect.name, method, key, action, block }
      internals.status.report(new EffectError(failed, rules.attempts, cause))
      return 'failed'
    }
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
      cancellation.cancel()
    },
  }
}
