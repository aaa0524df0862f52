// Follows a chain, inside the very call that moved its head: plan, fold, commit.

import { throwAll } from '../core/errors.js'
import type { HeadChange, SourceBlock } from '../core/types.js'
import { BLOCKS_PER_COMMIT, type Follower } from '../remote/surface.js'
import type { Committer } from './commit.js'
import { foldPlan } from './fold.js'
import type { Internals } from './internals.js'
import { walk } from './walk.js'

/** A head change that the chain announced, a call of `sync()`, or else the start. */
type Request = { readonly change?: HeadChange; readonly isSync?: boolean }

export function followChain(internals: Internals, { commit }: Committer): Follower {
  const { settings, undoWindow, status, storage } = internals
  const chain = settings.source
  const blockAt = (id: number | string): SourceBlock => chain.getBlock(id) as SourceBlock
  const queue: Request[] = []
  /** Errors for the caller of `mine` or `sync`, when there is no `onError` to take them. */
  const unhandled: unknown[] = []
  let unsubscribe: (() => void) | undefined

  function moveTo(head: SourceBlock): void {
    const walking = walk(head, undoWindow, settings)
    let step = walking.next()
    while (!step.done) step = walking.next(blockAt(step.value.parentHash))
    const plan = step.value
    if (!plan) return

    const update = foldPlan(settings.reducers, undoWindow, plan)
    commit(update, (error) => status.report(error, unhandled))
    storage?.pause()
  }

  /** Moves to the announced head. A store that is out of step goes to the chain's, a batch at a time. */
  function catchUp({ change, isSync }: Request): void {
    // Any listener may stop the store.
    const mayGoOn = (): boolean => (isSync ? !status.isClosed() : unsubscribe !== undefined)
    if (!mayGoOn()) return
    try {
      status.begin()
      storage?.pause()
      const announced = change && isInStepWith(change) ? change.applied.at(-1) : undefined
      for (let isFar = true; isFar && mayGoOn(); ) {
        const head = announced ?? (chain.getLastBlock() as SourceBlock)
        status.noteSourceHead(head)
        const batchEnd = undoWindow.getHeight() + BLOCKS_PER_COMMIT
        isFar = !announced && head.number > batchEnd
        if (mayGoOn()) moveTo(isFar ? blockAt(batchEnd) : head)
      }
      if (mayGoOn()) status.finish()
    } catch (error) {
      status.fail(error, unhandled, isSync)
    }
  }

  /** Whether the change starts at our head, and within our window. An earlier one may have failed. */
  const isInStepWith = ({ reverted, applied }: HeadChange): boolean =>
    (reverted[0]?.hash ?? applied[0]?.parentHash) === undoWindow.getHead()?.hash &&
    reverted.length <= undoWindow.steps.length

  function take(request: Request): void {
    // When a listener mines, that change waits until everyone has heard of this one.
    if (queue.push(request) > 1) return
    for (const next of queue) catchUp(next)
    queue.length = 0
    throwAll(unhandled.splice(0))
  }

  function stop(): void {
    unsubscribe?.()
    unsubscribe = undefined
  }

  return {
    sync: () => take({ isSync: true }),
    start() {
      if (unsubscribe) return
      unsubscribe = chain.subscribe?.((change?: HeadChange) => take({ change }))
      take({})
    },
    stop,
    close: stop,
  }
}
