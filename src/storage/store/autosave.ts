import {
  createCancellation,
  type Internals,
  type Settings,
  type StorageHooks,
  sleep,
  tell,
} from '../../store/surface.js'
import type { Journal } from '../log/journal.js'
import { closingAfter, createSaveQueue } from '../log/saveQueue.js'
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
  readonly internals: Internals
  /** Whether the store follows a node by itself, and so should try a failed save again. */
  isStarted: boolean
  flush(): Promise<void>
  /** The same, but it lets a failure pass if there is a fork to follow. */
  flushOrFork(): Promise<void>
  hasFailed(): boolean
  isSourceChecked(): boolean
  /** The last save, for a store that has closed. */
  finish(): Promise<void>
  /** Lets go of the storage without one. */
  abandon(): Promise<void>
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
  let isFinished = false
  let retryTimer: ReturnType<typeof setTimeout> | undefined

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
  })

  function schedule(): void {
    // Until there is a store, `openStore` asks for the save itself, and hears of its failure.
    if (internals.store) queue.schedule()
  }

  function report(error: unknown): void {
    internals.report(error)
  }

  /** The follower may be asleep until the next head, and effects would wait as long. */
  function retry(): void {
    if (autosave.isStarted && !isFinished && queue.getFailure()) queue.flush().catch(report)
  }

  function onRecovery(): void {
    const { store } = internals
    if (isFinished) return
    tell(internals, 'onStatus')
    // Any other source is polled, or waits for `sync()`.
    if (settings.isChain && store.getStatus().phase === 'failed') store.sync().catch(report)
  }

  async function checkSource(): Promise<void> {
    await manifest.checkSource()
    isSourceChecked = true
  }

  async function abandon(): Promise<void> {
    isFinished = true
    // It writes nothing now, but waits for a save that is under way.
    await queue.flush()
    await journal.close()
  }

  const storage: StorageHooks = {
    pause() {
      if (!settings.isChain)
        return isSourceChecked ? flushOrFork() : checkSource().then(flushOrFork)
      // A chain is followed inside `mine`, which cannot wait. Its saves are merged instead.
      const failure = queue.getFailure()
      if (!failure) return undefined
      const isForked = hasChainLeftHead(internals)
      queue.flush().catch(isForked ? report : () => {})
      if (!isForked) throw failure.error
      return void queue.clearFailure()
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
    claim: notes.claim,
    closeAfter: (work) => void lastWork.push(work),
    getReplay: () => manifest.get().replay,
    getHistoryEnd() {
      manifest.review()
      return manifest.get().historyEnd
    },
  }
  const internals = { settings, undoWindow, storage, watchers: new Set() } as Internals
  const unlessOrphaned = unlessHeadIsOrphaned(internals)
  const flushOrFork = (): Promise<void> => queue.flush().catch(unlessOrphaned)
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

  const autosave: Autosave = {
    internals,
    isStarted: false,
    flush: queue.flush,
    flushOrFork,
    hasFailed: () => queue.getFailure() !== undefined,
    isSourceChecked: () => isSourceChecked,
    abandon,
    async finish() {
      const patience = createCancellation()
      await Promise.race([Promise.all(lastWork), sleep(CLOSING_MS, patience)])
      patience.cancel()
      await closingAfter(queue.flush(), abandon)
    },
  }
  return autosave
}
