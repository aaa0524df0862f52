import { messageOf } from '../../core/errors.js'
import { StorageError } from '../../core/StorageError.js'
import type { BlockRef } from '../../core/types.js'
import { copyPatch, type Patch } from '../../state/surface.js'
import {
  type Records,
  type RootState,
  refOf,
  type Step,
  type UndoWindow,
} from '../../store/surface.js'
import { invertPatches } from '../../views/surface.js'

/** One head change, for a database of your own. */
export interface SinkChange<State = unknown> {
  /** Counts up by one, but a reset may skip some. A change that comes again has the same id and content. */
  readonly id: number
  readonly head: BlockRef | undefined
  /** Newest first. */
  readonly reverted: readonly BlockRef[]
  readonly applied: readonly BlockRef[]
  /** In the order to carry them out: the inverses of the reverted blocks' patches, then the applied blocks'. */
  readonly patches: readonly (Patch & { readonly id: string })[]
  /** The whole state, in the first change and whenever patches cannot lead to it. Replace all that you hold. */
  readonly reset?: State
}

/** Takes each head change to a database of your own. The store waits for what it returns. */
export type Sink<State = unknown> = (change: SinkChange<State>) => unknown

type Owed = Omit<SinkChange, 'reset'> & { readonly isReset?: boolean }
/** A head stands for one state only until the next replay. */
type Place = { readonly head: string | undefined; readonly replays?: number }
type Cursor = Place & { readonly lastId: number }

/**
 * A change is saved before the sink gets it, and struck off after. The other way round, a crash
 * and then a fork would leave the sink with a block that the store never knew it had to revert.
 */
export interface Outbox {
  /** Leads the sink from what was stored to where the store starts, or else starts it afresh. */
  resume(stored: Place | undefined, rewound: readonly Step[]): void
  add(reverted: readonly Step[], applied: readonly Step[]): void
  lastId(): number
  deliverUpTo(id: number): Promise<void>
  /**
   * For after a failure. If an orphaned block is still owed, it may hold what was refused, so a
   * reset takes the place of all that is owed. Patches would not do: the sink may have carried out
   * a part of them. Gives whether it did that.
   */
  skipOrphans(): boolean
}

export function createOutbox(
  sink: Sink,
  records: Records<Owed | Cursor>,
  { getHead, getState }: UndoWindow,
  replays: number | undefined,
): Outbox {
  /** For the reset that is owed. The store may move on before the sink takes it. */
  let resetState: RootState | undefined
  const cursor = (): Cursor | undefined => records.saved.get('cursor') as Cursor | undefined
  const lastId = (): number => cursor()?.lastId ?? 0
  const owed = (): Owed[] =>
    [...records.saved.values()]
      .filter((value): value is Owed => 'id' in value)
      .sort((a, b) => a.id - b.id)

  function owe(change: Owed): void {
    records.set(String(change.id), change)
    records.set('cursor', { lastId: change.id, head: change.head?.hash, replays })
  }

  function oweReset(): void {
    for (const { id } of owed()) records.set(String(id), undefined)
    const head = getHead()
    owe({ id: lastId() + 1, head, reverted: [], applied: [], patches: [], isReset: true })
    resetState = getState()
  }

  const outbox: Outbox = {
    lastId,
    resume(stored, rewound) {
      const last = cursor()
      const isInStep =
        last && stored && last.head === stored.head && last.replays === stored.replays
      const reset = owed().find(({ isReset }) => isReset)
      const isReplay = last?.replays !== replays
      // A reset's state is not saved with it, so it holds only if the store has not moved since.
      if (!isInStep || (reset && (isReplay || reset.id !== lastId()))) oweReset()
      else if (reset) resetState = getState()
      else if (isReplay) outbox.add(rewound, [])
    },
    add(reverted, applied) {
      const id = lastId() + 1
      const patches = [
        ...reverted.flatMap(({ writes }) => invertPatches(writes.getPatches().map(copyPatch))),
        ...applied.flatMap(({ writes }) => writes.getPatches().map(copyPatch)),
      ].map((patch, index) => ({ id: `${id}:${index}`, ...patch }))
      const refsOf = (steps: readonly Step[]): BlockRef[] => steps.map(({ block }) => refOf(block))
      owe({ id, head: getHead(), reverted: refsOf(reverted), applied: refsOf(applied), patches })
    },
    async deliverUpTo(id) {
      for (const { isReset, ...change } of owed()) {
        if (change.id > id) return
        try {
          await sink(isReset ? { ...change, reset: resetState } : change)
        } catch (cause) {
          throw new StorageError(
            'sink',
            `the sink failed on change ${change.id}: ${messageOf(cause)}\nThe store waits, and offers it the same change again.`,
            { cause },
          )
        }
        records.set(String(change.id), undefined)
        resetState = undefined
      }
    },
    skipOrphans() {
      const heads = new Set<string | undefined>()
      for (const { head, reverted } of owed()) {
        if (reverted.some(({ hash }) => heads.has(hash))) {
          oweReset()
          return true
        }
        heads.add(head?.hash)
      }
      return false
    },
  }
  return outbox
}
