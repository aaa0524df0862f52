// The forks that break real indexers most often. They are played before any random history.

import { createRandom } from '../core/random.js'
import type { Action } from '../core/types.js'
import { drawsOf } from './draws.js'
import type { Fork, History, Items, Move, Timing } from './moves.js'
import { type Settings, winnerOf } from './options.js'

/** Past the 128 blocks that a store can undo, and twice the 64 of Ethereum's finality. */
const LONG_CHAIN = 160
/** Far behind, many indexers jump ahead, and look for no fork where they left off. Envio does so past 200. */
const LONG_ABSENCE = 300
/** Enough to keep an indexer busy while the kill is on its way. */
const FULL_BLOCK = 300

export function sharpStories(settings: Settings): History[] {
  const { maxDepth, winners, restarts, kills, midSync, rewinds } = settings
  const draws = settings.draws ?? drawsOf(settings.actions)
  const random = createRandom(settings.seed, 'sharp stories')
  const itemsOf = (actions: readonly Action[]): Items =>
    actions.map((action) => ({ action, role: 'plain', pick: 0 }))
  const some = (count: number): Items =>
    itemsOf(Array.from({ length: count }, () => draws.one(random)))
  const blocks = (length: number, count = 2): Items[] =>
    Array.from({ length: Math.min(length, maxDepth) }, () => some(count))

  /** The winner is longer unless it says otherwise, or `winners` forbids that. */
  const usualLead = [1, 0, -1].find((lead) => winners.includes(winnerOf(lead)))
  const fork = (shape: Partial<Fork>): Fork => ({
    kind: 'fork',
    timing: 'sync',
    losing: [],
    deeper: 0,
    lead: usualLead,
    winning: [],
    isRetimed: true,
    ...shape,
  })

  function twins(timing: Timing, lead = usualLead): Fork {
    const actions = draws.each(random)
    const rivals = actions.map((action) => draws.rival(action, random))
    return fork({ timing, lead, losing: [itemsOf(actions)], winning: [itemsOf(rivals)] })
  }
  const moved = some(2).map((item, pick) => ({ ...item, role: 'moved' as const, pick }))
  const absence = usualLead === 1 ? LONG_ABSENCE : usualLead
  const afterStop: Partial<Fork> = restarts ? { timing: 'restart', lead: absence } : {}

  const stories: [name: string, moves: Move[] | false][] = [
    ['the same events with other values, while it is stopped', restarts && [twins('restart')]],
    [
      'the same events with other values, at the same height',
      [twins('sync', winners.includes('equal') ? 0 : usualLead)],
    ],
    [
      'events that vanish',
      [fork({ losing: [itemsOf(draws.each(random)), ...blocks(Math.min(1, maxDepth - 1))] })],
    ],
    [
      'a shorter winner',
      winners.includes('shorter') &&
        maxDepth > 1 && [fork({ losing: blocks(3), lead: -2, winning: blocks(1) })],
    ],
    [
      'transactions that move to a later block',
      [fork({ losing: blocks(1), winning: [some(1), moved] })],
    ],
    ['the deepest fork', [fork({ losing: blocks(maxDepth, 1), winning: blocks(2) })]],
    [
      'a branch that loses and wins again',
      [
        fork({
          losing: blocks(2),
          lead: winners.includes('equal') ? 0 : usualLead,
          winning: blocks(2),
        }),
        { kind: 'back', timing: 'sync', pick: 0 },
      ],
    ],
    [
      'a kill in a full block',
      kills && [{ kind: 'mine', timing: 'kill', items: some(FULL_BLOCK) }],
    ],
    [
      'a kill in a reorg',
      kills && [fork({ timing: 'kill', losing: blocks(3, 20), winning: blocks(3, 20) })],
    ],
    [
      `forks after a long chain${restarts ? ', and during a long absence' : ''}`,
      [
        { kind: 'grow', timing: 'sync', length: LONG_CHAIN, items: some(8) },
        fork({ losing: blocks(maxDepth, 1), winning: blocks(2) }),
        fork({ ...afterStop, losing: [itemsOf(draws.each(random))], winning: blocks(1) }),
      ],
    ],
    ['a fork during a sync', midSync && [twins('midSync', 0)]],
    ['a rewind', rewinds && [fork({ losing: blocks(2), lead: undefined })]],
  ]
  return stories.flatMap(([name, moves]) =>
    moves ? { name, moves, seed: Math.floor(random() * 10_000) } : [],
  )
}
