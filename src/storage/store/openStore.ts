import {
  check,
  checkLabel,
  checkOptions,
  isCount,
  isFunction,
  isObject,
} from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import type { Source } from '../../core/types.js'
import {
  type Reducers,
  readStoreOptions,
  type Settings,
  STORE_OPTIONS,
  type StateOf,
  type StoreOptions,
} from '../../store/surface.js'
import { copyWindow } from '../../views/surface.js'
import { type Journal, openJournal } from '../log/journal.js'
import { damagedError } from '../log/records.js'
import type { Storage } from '../types.js'
import { type Autosave, createAutosave, type DurableStore } from './autosave.js'
import { checkSourceIdentity } from './checkSource.js'
import { checkStored } from './format/checkStored.js'
import { createEntryPlayer } from './format/entries.js'
import { type Manifest, manifestOf } from './manifest.js'
import { restore, startAfresh } from './restore.js'
import { pointOf } from './saveWindow.js'
import type { Sink } from './sinkOutbox.js'

/** The options of `openStore`. */
export interface OpenStoreOptions<R extends Reducers = Reducers, S extends Source = Source>
  extends StoreOptions<R, S> {
  storage: Storage
  /** Yours to raise when the reducers change. Data that was stored with another is refused. Default: 1. */
  version?: number | string
  /** Gets each head change as patches, for a database of your own. The store waits for it. */
  sink?: Sink<NoInfer<StateOf<R>>>
  /** Folds the stored blocks again from this one on, without their effects. */
  replayFrom?: number
}

export const OPEN_STORE_OPTIONS = /* @__PURE__ */ STORE_OPTIONS.concat(
  'storage',
  'version',
  'sink',
  'replayFrom',
)

/**
 * Like `createStore`, but it goes on from where its storage says that it stopped.
 *
 * @example
 * const store = await openStore({ source, reducers, storage: fileStorage('data') })
 */
export async function openStore<R extends Reducers, S extends Source>(
  options: OpenStoreOptions<R, S>,
): Promise<DurableStore<StateOf<R>, S>> {
  checkOptions('openStore', options, OPEN_STORE_OPTIONS)
  const {
    storage,
    version = 1,
    sink,
    replayFrom,
    ...storeOptions
  } = options as unknown as OpenStoreOptions
  checkLabel('version', version)
  check(sink === undefined || isFunction(sink), 'sink', 'a function', sink)
  check(replayFrom === undefined || isCount(replayFrom), 'replayFrom', 'a block number', replayFrom)
  const settings = readStoreOptions(storeOptions)

  const player = createEntryPlayer()
  const journal = await openJournal(storage, 'store', player.play)
  let autosave: Autosave | undefined
  try {
    autosave = await load(journal, player, settings, { version, sink: sink as Sink, replayFrom })
    return (await autosave.open()) as DurableStore<StateOf<R>, S>
  } catch (error) {
    // What closing throws would hide why it had to.
    await (autosave ? autosave.abandon() : journal.close()).catch(() => {})
    throw error
  }
}

/** A function of its own, so that nothing holds on to the stored states once the store has moved on. */
async function load(
  journal: Journal,
  player: ReturnType<typeof createEntryPlayer>,
  settings: Settings,
  { version, sink, replayFrom }: { version: number | string; sink?: Sink; replayFrom?: number },
): Promise<Autosave> {
  const { name } = journal
  const wanted = manifestOf(settings, version)
  if (journal.isEmpty) {
    const start = startAfresh(settings, wanted)
    const source = settings.isChain
      ? await checkSourceIdentity(name, settings, undefined, copyWindow(start.undoWindow), false)
      : undefined
    return createAutosave(
      journal,
      settings,
      { ...start, manifest: { ...wanted, source } },
      new Map(),
      sink,
    )
  }

  let saved: ReturnType<typeof player.finish>
  try {
    saved = player.finish()
    checkStored(saved.copy.steps, saved.notes)
  } catch (cause) {
    throw damagedError(name, `${messageOf(cause)}.`, cause)
  }
  const manifest = saved.notes.get('store')?.get('manifest') as Manifest | undefined
  if (!manifest || !isObject(saved.copy.finalState))
    throw damagedError(name, 'it has no manifest, or no state.')
  const start = await restore(name, settings, [manifest, wanted], saved, replayFrom)
  if (start.from) await journal.resume(pointOf(start.from))
  return createAutosave(journal, settings, start, saved.notes, sink)
}
