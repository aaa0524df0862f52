import { createGroups } from '../../core/groups.js'
import { isSame } from '../../core/isSame.js'
import type { Sender } from '../../core/types.js'
import type { Records } from '../../store/surface.js'
import { placeOf } from './entries.js'
import type { Facts } from './types.js'

/** The facts of all tracked transactions, filed so that no event has to read them all. */
export interface KnownFacts {
  /** Oldest first. */
  readonly all: ReadonlyMap<string, Facts>
  /** Adds the hash if it is new. */
  amend(hash: string, change: Partial<Facts>): void
  remove(hash: string): void
  /** Those with this sender and nonce, oldest first. */
  rivalsOf(sender: Sender): Facts[]
  /** Those whose fate no block has settled. */
  unplaced(): Iterable<Facts>
  placedBetween(first: number, last: number): Facts[]
  /** Notes which of them no fork can move any more. */
  finalize(finalNumber: number): void
  /** The listener hears of each change as it is made. */
  watch(listener: (hash: string, before?: Facts, after?: Facts) => void): void
}

export const claimOf = ({ from, nonce }: Sender): string | undefined =>
  from === undefined || nonce === undefined ? undefined : `${nonce}:${from}`

export const byOrder = (a: Facts, b: Facts): number => a.order - b.order

export function createKnownFacts(records: Records<Facts> | undefined): KnownFacts {
  const saved = [...(records?.saved.values() ?? [])].sort(byOrder)
  const all = new Map(saved.map((facts) => [facts.hash, facts]))
  let lastOrder = saved.at(-1)?.order ?? 0
  const listeners: Parameters<KnownFacts['watch']>[0][] = []

  const byClaim = createGroups<string | undefined, Facts>()
  /** Under `undefined` while they have no block. */
  const byHeight = createGroups<number | undefined, Facts>()
  const undoable = createGroups<number, Facts>()

  function file(facts: Facts, method: 'add' | 'delete'): void {
    const [claim, height] = [claimOf(facts), placeOf(facts)?.blockNumber]
    if (claim) byClaim[method](claim, facts)
    byHeight[method](height, facts)
    if (height !== undefined && !facts.isFinal) undoable[method](height, facts)
  }
  for (const facts of saved) file(facts, 'add')

  function replace(hash: string, before: Facts | undefined, after: Facts | undefined): void {
    records?.set(hash, after)
    if (after) all.set(hash, after)
    else all.delete(hash)
    if (before) file(before, 'delete')
    if (after) file(after, 'add')
    for (const listener of listeners) listener(hash, before, after)
  }

  function amend(hash: string, change: Partial<Facts>): void {
    const before = all.get(hash)
    const isNew = ([key, value]: [string, unknown]): boolean =>
      !isSame(before?.[key as keyof Facts], value)
    if (before && !Object.entries(change).some(isNew)) return
    replace(hash, before, { ...(before ?? { hash, order: ++lastOrder }), ...change })
  }

  return {
    all,
    amend,
    remove(hash) {
      if (all.has(hash)) replace(hash, all.get(hash), undefined)
    },
    rivalsOf: (sender) => [...byClaim.get(claimOf(sender))].sort(byOrder),
    unplaced: () => byHeight.get(undefined),
    placedBetween: byHeight.between,
    finalize(finalNumber) {
      for (const { hash } of undoable.between(0, finalNumber)) amend(hash, { isFinal: true })
    },
    watch: (listener) => void listeners.push(listener),
  }
}
