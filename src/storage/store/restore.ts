import { UsageError } from '../../core/errors.js'
import { StorageError } from '../../core/StorageError.js'
import type { SourceIdentity } from '../../core/types.js'
import {
  createUndoWindow,
  initialStateOf,
  type Settings,
  type Step,
  type UndoWindow,
} from '../../store/surface.js'
import type { WindowCopy } from '../../views/surface.js'
import { checkSourceIdentity } from './checkSource.js'
import { changeError, findChange, type Manifest } from './manifest.js'
import { readRareActions } from './rareActions.js'
import { findUpgradeChange, withVersions } from './upgrades.js'

/** What a log holds. */
export interface Stored {
  readonly copy: WindowCopy
  readonly notes: Map<string, Map<string, unknown>>
}

/** Where a store with storage starts. */
export interface Start {
  readonly undoWindow: UndoWindow
  readonly manifest: Manifest
  /** Whether the source has been found to be the one that the stored blocks came from. */
  readonly isSourceChecked: boolean
  /** The stored window that it goes on from. Undefined if it starts from the initial state. */
  readonly from?: WindowCopy
  /** Whether changes can lead on from the states that the log and the sink hold. */
  readonly isAsStored: boolean
  /** The blocks that a replay takes back, newest first. */
  readonly rewound: readonly Step[]
  /** The blocks that a lower `finality` has made final. */
  readonly finalized: readonly Step[]
}

const firstHeightOf = ({ firstBlock, fromBlock }: Manifest): number => firstBlock ?? fromBlock

export function startAfresh({ reducers, finality }: Settings, manifest: Manifest): Start {
  const undoWindow = createUndoWindow(initialStateOf(reducers), finality, firstHeightOf(manifest))
  return {
    undoWindow,
    manifest,
    isSourceChecked: false,
    isAsStored: false,
    rewound: [],
    finalized: [],
  }
}

/** Accepts what was stored, or throws. It writes nothing. */
export async function restore(
  name: string,
  settings: Settings,
  [saved, wanted]: readonly [Manifest, Manifest],
  { copy: stored, notes }: Stored,
  replayFrom: number | undefined,
): Promise<Start> {
  const isReplay = replayFrom !== undefined
  const { reducers } = settings
  const keptOf = ({ steps }: WindowCopy): readonly Step[] =>
    isReplay ? steps.filter(({ block }) => block.number < replayFrom) : steps
  const early =
    findChange(saved, wanted) ??
    findUpgradeChange(
      reducers,
      saved.upgrades,
      { ...stored, steps: keptOf(stored) },
      readRareActions(notes.get('actions')),
    )
  if (early && !isReplay) throw changeError(name, early)

  let source: SourceIdentity | undefined
  try {
    source = await checkSourceIdentity(name, settings, saved.source, stored, isReplay)
  } catch (error) {
    // A page must open offline, so the check waits for the first catch-up. A replay overwrites, and cannot wait.
    if (error instanceof StorageError || isReplay) throw error
  }
  const change = early ?? findChange(saved, { ...wanted, source })
  if (change && !isReplay) throw changeError(name, change)

  const copy = change ? stored : withVersions(reducers, saved.upgrades, stored)
  const { steps, finalBlock, head } = copy
  // A replay that broke off still has the same way to go.
  const end = saved.replay && !saved.replay.isOver ? saved.replay.end : head
  if (isReplay && replayFrom > (end?.number ?? -1) + 1)
    throw new UsageError(
      `there is nothing to replay from block ${replayFrom}: ${name} ${end ? `ends at block ${end.number}` : 'holds no block'}. Give a lower one.`,
    )
  const replay = isReplay && end && { count: (saved.replay?.count ?? 0) + 1, end }
  const { upgrades } = wanted
  const manifest = { ...saved, upgrades, source: source ?? saved.source, ...(replay && { replay }) }

  const kept = keptOf(copy)
  // Older states are gone, so the only way to a block below the window is from the start.
  if (
    isReplay &&
    (change || (kept.length === 0 && replayFrom !== (finalBlock?.number ?? -2) + 1))
  ) {
    const firstBlock = wanted.fromBlock === saved.fromBlock ? saved.firstBlock : wanted.firstBlock
    return {
      ...startAfresh(settings, { ...manifest, ...wanted, firstBlock }),
      isSourceChecked: true,
    }
  }

  const undoWindow = createUndoWindow(copy.finalState, settings.finality, firstHeightOf(manifest))
  if (finalBlock) undoWindow.move(0, [{ block: finalBlock, state: copy.finalState } as Step], true)
  const finalized = undoWindow.move(0, kept, false)
  const rewound = steps.slice(kept.length).reverse()
  const isSourceChecked = source !== undefined
  return {
    undoWindow,
    manifest,
    isSourceChecked,
    from: copy,
    isAsStored: copy === stored,
    rewound,
    finalized,
  }
}
