// Follows a chain, inside the very call that moved its head: plan, fold, commit.

import { throwAll } from '../core/errors.js'
import type { HeadChange, SourceBlock } from '../core/types.js'
import { BLOCKS_PER_COMMIT, type Follower } from '../remote/surface.js'
import type { Committer } from './commit.js'
import { foldPlan } from './fold.js'
import type { Internals } from './internals.js'
import { walk } from './walk.js'

export function followChain(internals: Internals, { commit }: Committer): Follower {
  const { settings, undoWindow, status, storage } = internals
  const chain = settings.source
  const blockAt = (id: number | string): SourceBlock => chain.getBlock(id) as SourceBlock
  const queue: (() => void)[] = []
  /** Errors for the caller of `mine` or `sync`, when there is no `onError` to take them. */
  const unhandled: unknown[] = []
  let unsubscribe: (() => void) | undefined
  const isFollowing = (): boolean => unsubscribe !== undefined

  function moveTo(head: SourceBlock): void {
    const walking = walk(head, undoWindow, settings)
    let step = walking.next()
    while (!step.done) step = walking.next(blockAt(step.value.parentHash))
    const plan = step.value
    if (!plan) return

    const update = foldPlan(settings.reducers, undoWindow, plan)
    commit(update, (error) => status.report(error, unhandled))
    storage?.checkSaving()
  }

  function onHeadChange({ reverted, applied }: HeadChange): void {
    const head = applied.at(-1)
    // The store is out of step if it failed on an earlier change, or has got ahead of this one.
    const isInStep =
      (reverted[0]?.hash ?? applied[0]?.parentHash) === undoWindow.getHead()?.hash &&
      reverted.length <= undoWindow.steps.length
    if (head && isInStep) {
      status.noteSourceHead(head)
      if (isFollowing()) moveTo(head)
    } else catchUp(isFollowing)
  }

  /** Goes to the head that the chain has now, which may be far ahead. Any listener may stop that. */
  function catchUp(mayGoOn: () => boolean): void {
    while (mayGoOn()) {
      const head = chain.getLastBlock() as SourceBlock
      status.noteSourceHead(head)
      const next = Math.min(head.number, undoWindow.getHeight() + BLOCKS_PER_COMMIT)
      if (mayGoOn()) moveTo(next === head.number ? head : blockAt(next))
      if (next === head.number) return
    }
  }

  /** Runs `work` now. If a listener of the store has mined, it waits until all have heard of that commit. */
  function inTurn(work: () => void, mayGoOn = isFollowing, isFromSyncCall = false): void {
    queue.push(() => {
      if (!mayGoOn()) return
      try {
        status.begin()
        storage?.checkSaving()
        work()
        if (mayGoOn()) status.finish()
      } catch (error) {
        status.fail(error, unhandled, isFromSyncCall)
      }
    })
    if (queue.length > 1) return
    // The loop also reaches the turns that are added while it runs.
    for (const turn of queue) turn()
    queue.length = 0
    throwAll(unhandled.splice(0))
  }

  function start(): void {
    if (isFollowing()) return
    unsubscribe = chain.subscribe?.((change?: HeadChange) =>
      inTurn(() => (change ? onHeadChange(change) : catchUp(isFollowing))),
    )
    inTurn(() => catchUp(isFollowing))
  }

  function stop(): void {
    unsubscribe?.()
    unsubscribe = undefined
  }

  const isOpen = (): boolean => !status.isClosed()
  return { start, stop, close: stop, sync: () => inTurn(() => catchUp(isOpen), isOpen, true) }
}
