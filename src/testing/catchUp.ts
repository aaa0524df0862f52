// When has an indexer that polls by itself caught up? Its `head()` may say so. Otherwise it has when
// it asks its node for nothing new, and its state has stopped changing.

import type { Block } from '../chain/surface.js'
import { describe } from '../core/checks.js'
import { sleep } from '../core/waiting.js'
import { Misbehaviour, tooSlow } from './guard.js'
import type { NodeWatch } from './nodeWatch.js'
import type { Settings } from './options.js'
import { isEqual, type Known } from './values.js'

/** A running indexer, with each call guarded. */
export interface Subject {
  readonly watch?: NodeWatch
  readonly head?: () => Promise<unknown>
  read(): Promise<unknown>
  checkAlive(): Promise<void>
  /** The winning branch, from its head down to the lowest block that it may rightly be at. */
  getTargets(): readonly Block[]
  /** Whether no other block has had the head's number, so that the number proves as much as the hash. */
  isHeadUnique(): boolean
}

export interface Goal {
  /** Without this it only gets a chance to look, as it may not notice a fork yet. */
  readonly mustArrive: boolean
  readonly isStarting?: boolean
  /** What it should come to read. Until then it is given all the time that is allowed. */
  readonly expected?: Known
  /** What it read before these blocks, which hold actions. It is given some more time to change. */
  readonly stale?: Known
  /** That is then all the time that is allowed. */
  readonly isPatient?: boolean
}

/** How often it must have asked the same again before its wrong state counts. Some take a round to undo, and one to redo. */
const ROUNDS_TO_GIVE_UP = 3
/** One that keeps asking for new things gets so many times `timeoutMs`. */
const MAX_BUSY = 60

/** Gives the last state that it read, if it had to read one. */
export async function catchUp(
  subject: Subject,
  goal: Goal,
  { timeoutMs, startTimeoutMs, traits, pace, signal }: Settings,
): Promise<Known | undefined> {
  const { watch } = subject
  const { mustArrive, expected, stale } = goal
  const began = Date.now()
  const [silentMs, option] =
    goal.isStarting || traits.isProcess ? [startTimeoutMs, 'startTimeoutMs'] : [timeoutMs]
  const usualMs = Math.min(timeoutMs, Math.max(10 * pace.quietMs, 3 * pace.longestLagMs))
  const giveUpMs = pace.isHasty ? usualMs : timeoutMs
  // While it starts, it may repeat a request long before it has begun to poll.
  const slowMs = goal.isPatient ? timeoutMs : Math.min(timeoutMs, usualMs + 2 * pace.pollMs)
  let last: Known | undefined
  let changedAt = began

  // Reading costs a process time too, so the longer it takes, the less often it is read.
  const nextLookMs = (): number =>
    traits.isProcess ? Math.min(100, 10 + (Date.now() - began) / 20) : 1

  for (; ; await sleep(nextLookMs())) {
    signal?.throwIfAborted()
    await subject.checkAlive()
    const head = await subject.head?.()
    const place = subject.head ? placeOf(head, subject) : 'unsure'
    if (place === 'at the hash') return undefined

    const isBehind = place === 'behind' || (place === 'below the number' && !watch)
    let problem: Misbehaviour | undefined
    if (isBehind && mustArrive) {
      const number = subject.getTargets()[0]?.number
      problem = tooSlow(
        `after ${timeoutMs} ms head() gave ${describe(head)}, and not the hash or the number of block ${number}`,
      )
    } else {
      try {
        const state = await subject.read()
        if (last && !isEqual(state, last.state)) changedAt = Date.now()
        last = { state }
      } catch (error) {
        // It may not be listening yet, or have no tables.
        if (!(error instanceof Misbehaviour)) throw error
        problem = error
      }
    }
    const isRight = !problem && (!expected || isEqual(last?.state, expected.state))
    if (isRight && (place === 'at the number' || !watch)) return last

    const now = Date.now()
    const newsTime = Math.max(began, watch?.getNewsTime() ?? 0)
    const quietMs = now - Math.max(newsTime, changedAt)
    // One in this process that has never asked may not need the node at all.
    const rounds =
      watch && (traits.isProcess || watch.hasEverAsked()) ? watch.getRounds() : undefined
    const mayBeSlow = place === 'below the number' || (stale && isEqual(last?.state, stale.state))
    const isDone = (rounds ?? 0) > 0 && quietMs >= (mayBeSlow ? slowMs : pace.quietMs)
    if (isDone && (isRight || (!mustArrive && !goal.isStarting))) {
      pace.longestLagMs = Math.max(pace.longestLagMs, changedAt - newsTime)
      pace.pollMs = Math.max(pace.pollMs, watch?.getPollMs() ?? 0)
      return last
    }

    const limitMs = problem && goal.isStarting ? silentMs : giveUpMs
    if ((rounds ?? Infinity) >= ROUNDS_TO_GIVE_UP && now - newsTime > limitMs) {
      if (problem && (mustArrive || goal.isStarting)) throw problem
      return last && { ...last, wasChanging: changedAt - newsTime > limitMs / 2 }
    }
    if (watch && rounds !== undefined && now - Math.max(began, watch.getRequestTime()) > silentMs) {
      // It may do its work once, and have done it.
      if (isRight && watch.hasEverAsked()) return last
      throw tooSlow(`it has asked its node for nothing in ${silentMs} ms`, option)
    }
    if (now - began > silentMs + MAX_BUSY * timeoutMs)
      throw tooSlow(`it was still asking its node for more after ${now - began} ms`)
  }
}

type Place = 'at the hash' | 'at the number' | 'behind' | 'below the number' | 'unsure'

function placeOf(head: unknown, subject: Subject): Place {
  const targets = subject.getTargets()
  const lowest = targets.at(-1) as Block
  const text = String(head).toLowerCase()
  if (targets.some(({ hash }) => hash === text)) return 'at the hash'
  if (!/^(-?\d+|0x[0-9a-f]{1,14})$/.test(text))
    // Many never store block 0.
    return lowest.number === 0 && !/^0x[0-9a-f]{64}$/.test(text) ? 'unsure' : 'behind'
  if (lowest.number === 0) return 'unsure'
  if (Number(text) < lowest.number) return 'below the number'
  return Number(text) === targets[0]?.number && subject.isHeadUnique() ? 'at the number' : 'unsure'
}
