import { actionsOf } from '../../core/batch.js'
import { createGroups } from '../../core/groups.js'
import type { Action, SourceBlock } from '../../core/types.js'
import type { Records } from '../../store/surface.js'
import type { NamedEffect } from './types.js'

/** How far one effect has got in one block. */
interface Progress {
  /** How many of the block's actions are behind it. */
  done: number
  /** Whether the next one has begun. After a crash, nobody knows whether it also ended. */
  hasBegun?: boolean
  /** Set when the block is orphaned, to its place in the line of reverts. */
  revertOrder?: number
  /** Until it is known whether the source already had this block at the first start. */
  mayBeHistory?: boolean
}

/** What one effect has to do for one block. */
export interface Job extends Progress {
  readonly id: number
  readonly block: SourceBlock
  readonly calls: readonly { readonly action: Action; readonly key: string }[]
  /** The calls that failed, and so have nothing to revert. */
  readonly failed: Set<number>
}

/** The jobs of one effect. A job's block and each failure are saved once, and its progress whenever it changes. */
export interface Agenda {
  readonly effect: NamedEffect
  /** In chain order. */
  readonly waiting: Set<Job>
  /** Finished, and kept for `onRevert` while their blocks can be undone. */
  readonly finished: Set<Job>
  /** Orphaned, in the order to revert them. */
  readonly orphaned: Set<Job>
  has(block: SourceBlock): boolean
  add(block: SourceBlock, mayBeHistory: boolean): void
  update(job: Job, change: Partial<Progress>): void
  remove(job: Job): void
  fail(job: Job, index: number): void
  /** Takes the jobs of blocks that have left the branch. None below `lowest` has. */
  orphan(lowest: number, hasLeft: (job: Job) => boolean): void
}

export function createAgenda(effect: NamedEffect, records: Records<unknown> | undefined): Agenda {
  const [waiting, finished, orphaned] = [new Set<Job>(), new Set<Job>(), new Set<Job>()]
  const keyOf = (part: 'block' | 'progress' | `failed:${number}`, id: number): string =>
    `${part} ${id} ${effect.name}`
  /** Those that are waiting or finished. */
  const byHeight = createGroups<number, Job>()
  let counter = 0

  function file(job: Job): void {
    const isFinished = job.done === job.calls.length
    if (job.revertOrder !== undefined || isFinished) waiting.delete(job)
    if (job.revertOrder !== undefined) {
      finished.delete(job)
      byHeight.delete(job.block.number, job)
      orphaned.add(job)
    } else {
      byHeight.add(job.block.number, job)
      ;(isFinished ? finished : waiting).add(job)
    }
    const hasSomethingToRevert = effect.onRevert && (job.done > 0 || job.hasBegun)
    if (!waiting.has(job) && !hasSomethingToRevert) remove(job)
  }

  function update(job: Job, change: Partial<Progress>): void {
    const { done, hasBegun, revertOrder, mayBeHistory } = Object.assign(job, change)
    records?.set(keyOf('progress', job.id), { done, hasBegun, revertOrder, mayBeHistory })
    file(job)
  }

  function fail(job: Job, index: number): void {
    job.failed.add(index)
    records?.set(keyOf(`failed:${index}`, job.id), true)
  }

  function remove(job: Job): void {
    byHeight.delete(job.block.number, job)
    for (const index of job.failed) records?.set(keyOf(`failed:${index}`, job.id), undefined)
    for (const list of [waiting, finished, orphaned]) list.delete(job)
    for (const part of ['block', 'progress'] as const) records?.set(keyOf(part, job.id), undefined)
  }

  const saved: Job[] = []
  for (const [key, value] of records?.saved ?? []) {
    const id = Number(key.split(' ')[1])
    if (key !== keyOf('block', id)) continue
    const block = value as SourceBlock
    // Format 1 lists the failures in the progress.
    const progress = records?.saved.get(keyOf('progress', id)) as Progress & { failed?: number[] }
    const job = { ...progress, id, block, calls: callsIn(block, effect), failed: new Set<number>() }
    for (let index = 0; index < actionsOf(block).length; index++)
      if (records?.saved.has(keyOf(`failed:${index}`, id))) job.failed.add(index)
    for (const index of progress.failed ?? []) if (!job.failed.has(index)) fail(job, index)
    // An effect may have kept its name and changed its type.
    if (job.done + Number(!!job.hasBegun) > job.calls.length) remove(job)
    else saved.push(job)
    counter = Math.max(counter, id, progress.revertOrder ?? 0)
  }
  saved.sort((a, b) => (a.revertOrder ?? a.id) - (b.revertOrder ?? b.id)).forEach(file)

  return {
    effect,
    waiting,
    finished,
    orphaned,
    has: ({ number, hash }) => [...byHeight.get(number)].some(({ block }) => block.hash === hash),
    add(block, mayBeHistory) {
      const calls = callsIn(block, effect)
      if (calls.length === 0) return
      const job = { id: ++counter, block, calls, done: 0, failed: new Set<number>() }
      records?.set(keyOf('block', job.id), block)
      update(job, mayBeHistory ? { mayBeHistory } : {})
    },
    update,
    remove,
    fail,
    orphan(lowest, hasLeft) {
      const left = byHeight.between(lowest, Infinity).filter(hasLeft)
      for (const job of left.sort((a, b) => b.id - a.id)) update(job, { revertOrder: ++counter })
    },
  }
}

/** The key has no block in it, so it stays the same when the transaction is mined again. */
function callsIn(block: SourceBlock, { name, type }: NamedEffect): Job['calls'] {
  const actions = actionsOf(block)
  if (!actions.some((action) => action.type === type)) return []
  const places = new Map<string, number>()
  return actions.flatMap((action) => {
    // A log of no transaction has a hash of zeros, in every block.
    const hash =
      action.hash === undefined || /^0x0{64}$/.test(action.hash) ? block.hash : action.hash
    const place = places.get(hash) ?? 0
    places.set(hash, place + 1)
    return action.type === type ? { action, key: `${name}:${hash}:${place}` } : []
  })
}
