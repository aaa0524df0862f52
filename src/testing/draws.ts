import fc, { type Arbitrary } from 'fast-check'
import { membersOf } from '../core/batch.js'
import { isSame } from '../core/isSame.js'
import type { Random } from '../core/random.js'
import type { Action } from '../core/types.js'
import type { HistoryOptions } from './types.js'

/** Where the sharp stories get their actions. */
export interface Draws {
  one(random: Random): Action
  /** One of each kind, in an order that can happen. */
  each(random: Random): Action[]
  /** One of the same kind with other values, if there is such a one. */
  rival(action: Action, random: Random): Action
  /** Whether a real chain could hold these, oldest first. */
  isPossible?(actions: readonly Action[]): boolean
  readonly hasEveryEvent?: boolean
}

/** How many are drawn to see which kinds there are. */
const SAMPLE = 40
const MAX_KINDS = 12

export const pickFrom = <T>(list: readonly T[], random: Random): T =>
  list[Math.floor(random() * list.length)] as T

export function drawsOf(actions: HistoryOptions['actions']): Draws {
  function one(random: Random): Action {
    if (Array.isArray(actions)) return pickFrom(actions, random)
    if (typeof actions === 'function') return actions(random)
    const seed = Math.floor(random() * 2 ** 31)
    return fc.sample(actions as Arbitrary<Action>, {
      seed,
      numRuns: 1,
      unbiased: true,
    })[0] as Action
  }
  const sample = (random: Random): readonly Action[] =>
    Array.isArray(actions) ? actions : Array.from({ length: SAMPLE }, () => one(random))

  return {
    one,
    each(random) {
      const firsts = new Map<string, Action>()
      for (const action of sample(random))
        if (!firsts.has(kindOf(action))) firsts.set(kindOf(action), action)
      return [...firsts.values()].slice(0, MAX_KINDS)
    },
    rival: (action, random) =>
      sample(random).find(
        (other) => kindOf(other) === kindOf(action) && !isSame(other.payload, action?.payload),
      ) ?? action,
  }
}

/** It may be malformed. The chain says so later, and better. */
const kindOf = (action: Action): string =>
  String(
    (Array.isArray(action?.payload) ? membersOf(action) : [action]).flatMap((member) => [
      member?.type,
      member?.address,
    ]),
  )
