import { actionsOf } from '../../core/batch.js'
import { messageOf, type ReducerError } from '../../core/errors.js'
import type { NamedReducers, SourceBlock } from '../../core/types.js'
import { foldBlock, type RootState } from '../../store/surface.js'
import { objectionTo, placeOf } from './entries.js'
import { byOrder, type KnownFacts } from './knownFacts.js'
import type { Base, HeldBase } from './optimisticBase.js'
import type { Facts } from './types.js'

/** The state after one more expectation. */
interface Layer {
  readonly facts: Facts
  readonly state: RootState
  readonly error?: string
}

/**
 * Folds expectations onto a state, in the order tracked. One that a reducer throws on is left out
 * whole. The result is just another version of the tables, so nothing is copied.
 */
export interface OptimisticFold {
  getState(): RootState
  /** What a reducer threw on this transaction's expectation. */
  errorOf(hash: string): string | undefined
  /** Takes the hashes whose facts have changed. Gives those whose error may have. */
  update(base: Base | HeldBase, changed: Iterable<string>): string[]
}

export function createOptimisticFold(reducers: NamedReducers, known: KnownFacts): OptimisticFold {
  const layers: Layer[] = []
  const byHash = new Map<string, Layer>()
  let base: Base | undefined
  let lacks: ReadonlySet<string> | undefined

  const getState = (): RootState => (layers.at(-1) ?? (base as Base)).state
  const hashesOf = (some: Iterable<Facts>): string[] => Array.from(some, ({ hash }) => hash)

  function expectedOf(hash: string): Facts | undefined {
    const facts = known.all.get(hash)
    if (!facts?.expect || objectionTo(facts) || facts.awaitsAnswer) return undefined
    return (lacks ? lacks.has(hash) : !placeOf(facts)) ? facts : undefined
  }

  function update(next: Base | HeldBase, changed: Iterable<string>): string[] {
    const nextLacks = 'lacks' in next ? next.lacks : undefined
    const isSameBase = next.state === base?.state && next.head?.hash === base.head?.hash
    const suspects = new Set(changed)
    if (nextLacks !== lacks)
      for (const hash of [...(lacks ?? []), ...(nextLacks ?? []), ...hashesOf(known.unplaced())])
        suspects.add(hash)
    base = next
    lacks = nextLacks

    // Layers are kept up to the first that differs, so one more expectation costs only itself.
    let first = isSameBase ? Infinity : 0
    for (const hash of suspects) {
      const [was, is] = [byHash.get(hash)?.facts, expectedOf(hash)]
      if (was?.expect !== is?.expect || was?.order !== is?.order)
        first = Math.min(first, was?.order ?? Infinity, is?.order ?? Infinity)
    }
    const failed: string[] = []
    for (let top = layers.at(-1); top && top.facts.order >= first; top = layers.at(-1)) {
      layers.pop()
      byHash.delete(top.facts.hash)
      suspects.add(top.facts.hash)
      if (top.error !== undefined) failed.push(top.facts.hash)
    }
    const missing = [...suspects].flatMap((hash) =>
      byHash.has(hash) ? [] : (expectedOf(hash) ?? []),
    )
    for (const facts of missing.sort(byOrder)) {
      const layer = layerOn(reducers, getState(), next, facts)
      layers.push(layer)
      byHash.set(facts.hash, layer)
      if (layer.error !== undefined) failed.push(facts.hash)
    }
    return failed
  }

  return { getState, errorOf: (hash) => byHash.get(hash)?.error, update }
}

function layerOn(reducers: NamedReducers, state: RootState, { head }: Base, facts: Facts): Layer {
  const { hash, expect: actions = [] } = facts
  const block: SourceBlock = {
    number: (head?.number ?? -1) + 1,
    hash: 'pending',
    parentHash: head?.hash ?? '',
    timestamp: head?.timestamp,
    actions: actionsOf({ actions }).map((action, logIndex) => ({ logIndex, ...action, hash })),
  }
  try {
    return { facts, state: foldBlock(reducers, state, block, false).state }
  } catch (error) {
    return { facts, state, error: messageOf((error as ReducerError).cause) }
  }
}
