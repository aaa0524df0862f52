import type { MiddlewareAPI } from 'redux'
import { messageOf, SourceError } from '../../core/errors.js'
import type { RetryRules } from '../../core/waiting.js'
import type { Commit, Internals } from '../../store/surface.js'
import { createAgenda, type Job } from './agenda.js'
import { createHistory } from './history.js'
import type { NamedEffect } from './types.js'
import { createWorker } from './worker.js'

/** Turns a store's commits into jobs, and keeps a worker on each effect's. Gives `idle`. */
export function runEffects(
  internals: Internals,
  api: MiddlewareAPI,
  effects: readonly NamedEffect[],
  retry: RetryRules,
): () => Promise<void> {
  const { undoWindow, storage } = internals
  const records = storage?.claim<unknown>('effects')
  const history = createHistory(internals, records)
  const agendas = effects.map((effect) => createAgenda(effect, records))
  /** What was saved may have been orphaned since, so nothing runs before the source has answered. */
  let hasSeenSource = false
  let isHistorySorted = false
  let settling: Promise<void> | undefined
  let commits = 0
  let height = undoWindow.getHead()?.number ?? -1

  const mayRun = (): boolean => hasSeenSource && isHistorySorted
  const workers = agendas.map((agenda) => createWorker(internals, agenda, api, retry, mayRun))

  const awaitsReplay = (job: Job): boolean => !job.mayBeHistory && history.awaitsReplay(job.block)

  function onCommit(update: Commit): void {
    commits++
    hasSeenSource = true
    const fork = update.reverted.at(-1)?.block.number ?? height + 1
    height = undoWindow.getHead()?.number ?? -1
    // A replay goes back with no revert, and leaves jobs above the head.
    if (update.reverted.length > 0 || !isHistorySorted)
      for (const agenda of agendas) agenda.orphan(fork, (job) => !awaitsReplay(job))
    history.follow(update)
    for (const agenda of agendas) {
      for (const { block } of update.applied) {
        const verdict = history.holds(block)
        // A replay meets blocks that have a job already.
        if (verdict === 'yes' || (!isHistorySorted && agenda.has(block))) continue
        agenda.add(block, verdict === 'maybe')
      }
    }
    void work()
  }

  /** Drops the jobs that turned out to be history. */
  function sortHistory(): void {
    const end = history.getSettledEnd()
    if (end === undefined || isHistorySorted) return
    for (const agenda of agendas) {
      for (const job of agenda.waiting) {
        if (!job.mayBeHistory) continue
        if (job.block.number <= end) agenda.remove(job)
        else agenda.update(job, { mayBeHistory: false })
      }
      // A replay, or a run without this effect, may have passed a fork and reverted no job.
      agenda.orphan(
        0,
        ({ block }) =>
          history.isOrphan(block) ||
          block.number > height ||
          (undoWindow.hashAt(block.number) ?? block.hash) !== block.hash,
      )
    }
    isHistorySorted = true
  }

  function forgetFinal(): void {
    const final = undoWindow.getFinalBlock()?.number ?? -1
    for (const agenda of agendas) {
      for (const job of agenda.finished) {
        if (job.block.number > final) break
        agenda.remove(job)
      }
    }
  }

  async function settle(): Promise<void> {
    try {
      await history.settle()
    } catch (cause) {
      const problem = `could not find out where history ends: ${messageOf(cause)}`
      internals.status.report(
        new SourceError(`${problem}\nEffects wait for the next head.`, { cause }),
      )
    }
  }

  async function work(): Promise<void> {
    // Out of the commit.
    await undefined
    if (hasSeenSource && history.needsSettling()) {
      settling ??= settle().finally(() => {
        settling = undefined
      })
      await settling
    }
    sortHistory()
    await Promise.all(workers.map((worker) => worker.work()))
    if (isHistorySorted) forgetFinal()
  }

  internals.watchers.add({
    onCommit,
    onStatus() {
      history.look()
      // `waiting` may be a source that is far behind, which says nothing of the store's blocks.
      if (internals.status.get().phase !== 'synced') return
      hasSeenSource = true
      void work()
    },
    onClose() {
      for (const worker of workers) worker.stop()
      storage?.closeAfter(work())
    },
  })

  return async () => {
    // An effect may send a transaction, and a listener mine it.
    for (let before = -1; before !== commits; ) {
      before = commits
      await work()
    }
  }
}
