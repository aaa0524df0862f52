import { describe } from '../../core/checks.js'
import { isSame } from '../../core/isSame.js'
import { StorageError } from '../../core/StorageError.js'
import type { BlockRef, SourceIdentity } from '../../core/types.js'
import type { Settings } from '../../store/surface.js'
import { type Upgrades, upgradesOf } from './upgrades.js'

/** What a stored state is the fold of. */
export interface Manifest {
  readonly version: number | string
  readonly reducers: readonly string[]
  /** Format 1 has none. */
  readonly upgrades?: Upgrades
  /** As it was given, and as the first head resolved it. */
  readonly fromBlock: number
  readonly firstBlock?: number
  readonly source?: SourceIdentity
  /** The source's head at the very first start. */
  readonly historyEnd?: BlockRef
  /** The last replay. It is over when the store is back at the height of `end`, or has caught up. */
  readonly replay?: { readonly count: number; readonly end: BlockRef; readonly isOver?: boolean }
}

export function manifestOf({ reducers, fromBlock }: Settings, version: number | string): Manifest {
  const firstBlock = fromBlock < 0 ? undefined : fromBlock
  const names = reducers.map(([name]) => name).sort()
  return { version, reducers: names, upgrades: upgradesOf(reducers), fromBlock, firstBlock }
}

/** What differs, in words. A replay from the start can mend any of these. */
export function findChange(saved: Manifest, wanted: Manifest): string | undefined {
  const differs = (what: string, was: string, is: string): string =>
    `was made with ${what} ${was}, and this store has ${is}`
  if (saved.version !== wanted.version)
    return differs('version', describe(saved.version), describe(wanted.version))
  if (!isSame(saved.reducers, wanted.reducers))
    return differs(
      'the reducers',
      `{ ${saved.reducers.join(', ')} }`,
      `{ ${wanted.reducers.join(', ')} }`,
    )
  if (wanted.fromBlock !== saved.fromBlock && wanted.fromBlock !== saved.firstBlock)
    return differs(
      'fromBlock',
      String(saved.firstBlock ?? saved.fromBlock),
      String(wanted.fromBlock),
    )
  const [was, is] = [saved.source?.reads, wanted.source?.reads]
  if (!was || !is) return undefined
  const firstNotIn = (list: readonly string[], others: ReadonlySet<string>): string | undefined =>
    list.find((item) => !others.has(item))
  const [dropped, added] = [firstNotIn(was, new Set(is)), firstNotIn(is, new Set(was))]
  if (dropped) return `was made from ${dropped}, which this source does not read`
  return added && `was made without ${added}, which this source reads`
}

export const changeError = (name: string, change: string): StorageError =>
  new StorageError(
    'mismatch',
    `${name} ${change}.\nNothing was changed. Go back to that, store somewhere else, or fold it all again ` +
      'with `replayFrom: 0` (--replay 0).',
  )
