import { StorageError } from '../../core/StorageError.js'
import type { Source } from '../../core/types.js'
import { type Cancellation, within } from '../../core/waiting.js'
import {
  assembleStore,
  createInternals,
  type Settings,
  type StorageHooks,
  type Store,
  tell,
} from '../../store/surface.js'
import type { Journal } from '../log/journal.js'
import { closingAfter, createSaveQueue, SLOW_SAVE_MS } from '../log/saveQueue.js'
import { createManifestUpdater } from './manifestUpdater.js'
import { createNotes } from './notes.js'
import { hasChainLeftHead, unlessHeadIsOrphaned } from './orphanedHead.js'
import { keepRareActions } from './rareActions.js'
import type { Start, Stored } from './restore.js'
import { createSaver } from './saveWindow.js'
import { createOutbox, type Sink } from './sinkOutbox.js'

/** How long `close()` waits for an effect that is running. One that takes longer runs again after a restart. */
const CLOSING_MS = 1000
const RETRY_MS = 1000

/** Keeps a store's storage up with it, and holds the store back when that fails. */
export interface Autosave {
  /** Makes the first save, and then the store. */
  open(): Promise<DurableStore>
  /** Lets go of the storage without a last save. */
  abandon(): Promise<void>
}

/** A store that saves as it goes. */
export interface DurableStore<State = unknown, S extends Source = Source> extends Store<State, S> {
  /** Resolves once all is durable. After a failure, it tries again. */
  flush(): Promise<void>
  /** Stops for good, saves, and lets go of the storage. */
  close(): Promise<void>
}

export function createAutosave(
  journal: Journal,
  settings: Settings,
  start: Start,
  savedNotes: Stored['notes'],
  sink: Sink | undefined,
): Autosave {
  const { undoWindow } = start
  const lastWork: Promise<void>[] = []
  let isSourceChecked = start.isSourceChecked || settings.isChain
  let isOpen = false
  /** Whether the store follows a node by itself, and so should try a failed save again. */
  let isStarted = false
  let isFinished = false
  let store: Store | undefined
  let retryTimer: ReturnType<typeof setTimeout> | undefined

  const slowSave = new StorageError(
    'failed',
    `a save to ${journal.name}${sink ? ', or the sink,' : ''} has taken over ${SLOW_SAVE_MS / 1000} s, so what is stored is behind. The store goes on when it ends.`,
  )
  // Read once, so that V8 lets go of its frames, which hold the stored states.
  void slowSave.stack
  const notes = createNotes(savedNotes, schedule)
  const outbox =
    sink && createOutbox(sink, notes.claim('sink'), undoWindow, start.manifest.replay?.count)
  const save = createSaver(
    journal,
    undoWindow,
    start.isAsStored ? start.from : undefined,
    notes,
    outbox,
  )
  const queue = createSaveQueue(async () => (isFinished ? undefined : save()), {
    onUnheardError: report,
    onFailure() {
      clearTimeout(retryTimer)
      retryTimer = setTimeout(retry, RETRY_MS)
      retryTimer.unref?.()
    },
    onRecovery,
    onSlow: () => tell(internals.watchers, 'onStatus'),
  })

  function schedule(): void {
    // Until there is a store, `openStore` asks for the save itself, and hears of its failure.
    if (isOpen) queue.schedule()
  }

  function report(error: unknown): void {
    internals.status.report(error)
  }

  /** The follower may be asleep until the next head, and effects would wait as long. */
  function retry(): void {
    if (isStarted && !isFinished && queue.getFailure()) queue.flush().catch(report)
  }

  function onRecovery(): void {
    if (isFinished) return
    tell(internals.watchers, 'onStatus')
    // Any other source is polled, or waits for `sync()`.
    if (settings.isChain && internals.status.hasFailed()) store?.sync().catch(report)
  }

  async function checkSource(cancellation?: Cancellation): Promise<void> {
    await manifest.checkSource(cancellation)
    isSourceChecked = true
  }

  async function abandon(): Promise<void> {
    isFinished = true
    clearTimeout(retryTimer)
    // It writes nothing now, but waits for a save that is under way.
    await queue.flush()
    await journal.close()
  }

  const storage: StorageHooks = {
    waitForSave: (cancellation) =>
      isSourceChecked ? flushOrFork() : checkSource(cancellation).then(flushOrFork),
    checkSaving() {
      const failure = queue.getFailure()
      if (!failure) return
      const isForked = hasChainLeftHead(internals)
      queue.flush().catch(isForked ? report : () => {})
      if (!isForked) throw failure.error
      queue.clearFailure()
    },
    async save() {
      if (isFinished || queue.getFailure()) return false
      return queue.flush().then(
        () => true,
        (error) => {
          report(error)
          return false
        },
      )
    },
    getTrouble() {
      if (queue.getFailure()) return { phase: 'failed' }
      if (!queue.isSlow()) return undefined
      // A large snapshot or a slow sink is only behind. A storage that says nothing looks broken.
      const isSilent = journal.getSilentMs() > SLOW_SAVE_MS / 2
      return { phase: isSilent ? 'failed' : 'syncing', lastError: slowSave }
    },
    getChainId: () => manifest.get().source?.chainId,
    claim: notes.claim,
    closeAfter: (work) => void lastWork.push(work),
    getReplay: () => manifest.get().replay,
    getHistoryEnd() {
      manifest.review()
      return manifest.get().historyEnd
    },
  }
  const internals = createInternals(settings, undoWindow, storage)
  const unlessOrphaned = unlessHeadIsOrphaned(internals)
  /** Lets a failure pass if there is a fork to follow. */
  const flushOrFork = (): Promise<void> =>
    queue.flush().catch((error) => unlessOrphaned(error, !isOpen))
  const manifest = createManifestUpdater(journal.name, internals, notes.claim('store'))
  const rareActions = notes.claim<never>('actions')
  if (!start.from) for (const key of [...rareActions.saved.keys()]) rareActions.set(key, undefined)
  const onFinal = keepRareActions(rareActions)
  onFinal(start.finalized)
  internals.watchers.add({
    onCommit({ reverted, applied, finalized = [] }) {
      onFinal(finalized)
      outbox?.add(reverted, applied)
      manifest.review()
      schedule()
    },
    onStatus: manifest.review,
  })

  const stored = start.isAsStored
    ? { head: start.from?.head?.hash, replays: manifest.get().replay?.count }
    : undefined
  manifest.amend(start.manifest)
  outbox?.resume(stored, start.rewound)

  async function finish(): Promise<void> {
    await within(CLOSING_MS, Promise.all(lastWork))
    await closingAfter(queue.flush(), abandon)
  }

  /** It changes the store in place, because hooks and observables hold that very object. */
  function withStorage(plain: Store): DurableStore {
    const { sync, start, stop, close } = plain
    let closing: Promise<void> | undefined
    return Object.assign(plain, {
      async sync() {
        if (queue.getFailure() && !closing) await flushOrFork()
        await sync()
        if (closing) return
        // Like a source that fails, these reject whether or not there is an `onError`.
        if (!isSourceChecked) throw plain.getStatus().lastError
        await queue.flush()
      },
      start() {
        start()
        isStarted = !settings.isChain
      },
      stop() {
        isStarted = false
        stop()
      },
      flush: () => closing ?? queue.flush(),
      close() {
        // A listener that the close calls may close it again.
        closing ??= Promise.resolve().then(finish)
        close()
        return closing
      },
    })
  }

  return {
    async open() {
      await flushOrFork()
      isOpen = true
      store = assembleStore(internals)
      return withStorage(store)
    },
    abandon,
  }
}
