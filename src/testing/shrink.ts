// fast-check shrinks what it drew. These are the steps for the sharp stories, and for a process, where
// each try costs seconds: the boldest come first.

import { BATCH } from '../core/batch.js'
import type { Action } from '../core/types.js'
import type { History, Item, Items, Move } from './moves.js'

type Story = readonly History[]

/** Tries smaller and smaller stories, until none fails or the time is over. */
export async function shrink(
  story: Story,
  fails: (smaller: Story) => Promise<boolean>,
  isOver: () => boolean,
): Promise<void> {
  let smallest = story
  // It goes on from the place of the last success, since the tries before it have just failed.
  for (let from = 0, hasShrunk = false; ; ) {
    const candidates = smallerStories(smallest)
    let index = from
    while (index < candidates.length && !isOver() && !(await fails(candidates[index] as Story)))
      index++
    if (isOver() || (index >= candidates.length && !hasShrunk)) return
    hasShrunk = index < candidates.length
    smallest = candidates[index] ?? smallest
    from = hasShrunk ? index : 0
  }
}

function smallerStories(story: Story): Story[] {
  const last = story.at(-1) as History
  const shorter =
    story.length > 1
      ? [[last], ...withoutSome(story.slice(0, -1)).map((rest) => [...rest, last])]
      : []
  return [
    ...shorter,
    ...withOneSimpler(story, (history) =>
      [
        ...withoutSome(history.moves).filter((moves) => moves.length > 0),
        ...withOneSimpler(history.moves, simplerMoves),
        // Last, as a chain that is only just long enough would need all the blocks of its fork.
        ...withOneSimpler(history.moves, (move) => shortened(move, [0.75, 0.9])),
      ].map((moves) => ({ ...history, moves })),
    ),
  ]
}

function simplerMoves(move: Move): Move[] {
  const plainer: Move[] = move.timing === 'sync' ? [] : [{ ...move, timing: 'sync' }]
  if (move.kind === 'back') return plainer
  if (move.kind === 'mine')
    return [...plainer, ...simplerItems(move.items).map((items) => ({ ...move, items }))]
  if (move.kind === 'grow') {
    const fewer = withoutSome(move.items).slice(0, 3)
    return [...fewer.map((items) => ({ ...move, items })), ...shortened(move, [0.5])]
  }
  const { losing, winning, lead, deeper, isRetimed } = move
  return [
    ...plainer,
    ...(winning.flat().length > 0 ? [{ ...move, winning: [] }] : []),
    ...withoutSome(losing)
      .filter((rest) => rest.length > 0)
      .map((rest) => ({ ...move, losing: rest })),
    ...withOneSimpler(losing, simplerItems).map((simpler) => ({ ...move, losing: simpler })),
    ...withOneSimpler(winning, simplerItems).map((simpler) => ({ ...move, winning: simpler })),
    ...smallerLeads(lead ?? 0).map((smaller) => ({ ...move, lead: smaller })),
    ...(deeper > 0 ? [{ ...move, deeper: 0 }] : []),
    ...(isRetimed ? [{ ...move, isRetimed: false }] : []),
  ]
}

const shortened = (move: Move, shares: readonly number[]): Move[] =>
  move.kind === 'grow' && move.length > 1
    ? shares.map((share) => ({ ...move, length: Math.floor(move.length * share) }))
    : []

const smallerLeads = (lead: number): number[] =>
  lead > 4 ? [1, lead >> 1, Math.floor(lead * 0.75)] : lead === 0 ? [] : [lead - Math.sign(lead)]

const simplerItems = (items: Items): Items[] => [
  ...withoutSome(items),
  ...withOneSimpler(items, simplerItem),
]

function simplerItem(item: Item): Item[] {
  const members = item.action?.type === BATCH ? (item.action.payload as Action[]) : []
  return [
    ...(item.role === 'plain' ? [] : [{ ...item, role: 'plain' as const }]),
    ...members.map((action) => ({ ...item, action })),
  ]
}

/** The list without all of it, then without each half, each quarter, and so on. */
function withoutSome<T>(list: readonly T[]): T[][] {
  const results: T[][] = []
  for (let size = list.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2))
    for (let start = 0; start < list.length; start += size)
      results.push([...list.slice(0, start), ...list.slice(start + size)])
  return results
}

const withOneSimpler = <T>(list: readonly T[], simpler: (item: T) => readonly T[]): T[][] =>
  list.flatMap((item, index) =>
    simpler(item).map((other) => list.map((each, at) => (at === index ? other : each))),
  )
