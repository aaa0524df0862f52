// What fast-check draws and shrinks. A move says what to try, and `plan.ts` fits it to the chain, so
// whatever is left after shrinking is still a history. In each choice the first is the simplest.

import fc, { type Arbitrary } from 'fast-check'
import { createRandom } from '../core/random.js'
import type { Action } from '../core/types.js'
import { type Settings, winnerOf } from './options.js'

export interface Item {
  readonly action: Action
  /** `replaceable` gets a sender and a nonce. The last two are about a transaction that the reorg orphans. */
  readonly role: 'plain' | 'replaceable' | 'moved' | 'replacement'
  readonly pick: number
}
export type Items = readonly Item[]

/** What the indexer does around a move. */
export type Timing = 'sync' | 'skip' | 'restart' | 'kill' | 'midSync'

export interface Fork {
  readonly kind: 'fork'
  readonly timing: Timing
  /** Mined and synced first, so that a deep fork needs no long history before it. */
  readonly losing: readonly Items[]
  readonly deeper: number
  /** How much longer the winner is. Undefined for a bare rewind. */
  readonly lead: number | undefined
  readonly winning: readonly Items[]
  /** Whether the new blocks have other timestamps than those that they replace. */
  readonly isRetimed: boolean
}

export type Move =
  | Fork
  | ({ readonly timing: Timing } & (
      | { readonly kind: 'mine'; readonly items: Items }
      /** Many blocks, with the items spread over them. */
      | { readonly kind: 'grow'; readonly length: number; readonly items: Items }
      | { readonly kind: 'back'; readonly pick: number }
    ))

export interface History {
  /** A sharp story has one. */
  readonly name?: string
  readonly moves: readonly Move[]
  /** The story's own, for its hashes, its faults, and the moment of a fork during a sync. */
  readonly seed: number
}

export function historiesOf(settings: Settings, maxMoves: number): Arbitrary<History> {
  const { actions, seed, maxDepth, winners, rewinds, restarts, kills, midSync } = settings
  // A process gets few histories, so each opens with a fork that orphans something.
  const minLength = settings.traits.isProcess ? 1 : 0
  const action = arbitraryOf(actions, seed)
  const itemsOf = (...roles: Item['role'][]): Arbitrary<Items> =>
    fc.array(fc.record({ action, role: fc.constantFrom(...roles), pick: fc.nat(7) }), {
      minLength,
      maxLength: 3,
    })
  const fresh = itemsOf('plain', 'plain', 'replaceable')
  const blocksOf = (items: Arbitrary<Items>, maxLength: number): Arbitrary<Items[]> =>
    fc.array(items, { minLength, maxLength, size: 'max' })

  const timings: Timing[] = ['sync', 'sync', 'sync', 'skip']
  if (restarts) timings.push('restart')
  if (kills) timings.push('sync', 'sync', 'kill')
  if (midSync) timings.push('midSync', 'midSync')
  const timing = fc.constantFrom(...timings)

  const leads = [-maxDepth, -1, 0, 0, 1, 1, 2].filter((lead) => winners.includes(winnerOf(lead)))
  const fork = fc.record({
    kind: fc.constant('fork' as const),
    timing,
    losing: fc.oneof(blocksOf(fresh, Math.min(2, maxDepth)), blocksOf(fresh, maxDepth)),
    deeper: fc.constantFrom(0, 0, 1, 2),
    lead: fc.constantFrom(...leads, ...(rewinds ? [undefined, undefined] : [])),
    winning: blocksOf(itemsOf('plain', 'replaceable', 'moved', 'moved', 'replacement'), 4),
    isRetimed: fc.constantFrom(false, true, true, true),
  })
  const move = fc.oneof(
    {
      weight: 2,
      arbitrary: fc.record({ kind: fc.constant('mine' as const), timing, items: fresh }),
    },
    { weight: 3, arbitrary: fork },
    {
      weight: 2,
      arbitrary: fc.record({ kind: fc.constant('back' as const), timing, pick: fc.nat(7) }),
    },
  )
  const moves = fc.array(move, { maxLength: maxMoves - minLength, size: 'max' })
  return fc.record({
    moves: minLength ? fc.tuple(fork, moves).map(([first, rest]) => [first, ...rest]) : moves,
    seed: fc.noShrink(fc.nat(9999)),
  })
}

function arbitraryOf(actions: Settings['actions'], seed: number | string): Arbitrary<Action> {
  if (Array.isArray(actions)) return fc.nat(actions.length - 1).map((index) => actions[index])
  if (typeof actions !== 'function') return actions as Arbitrary<Action>
  // A smaller number gives another action, not a simpler one.
  return fc.noShrink(fc.nat()).map((number) => actions(createRandom(seed, 'action', number)))
}
