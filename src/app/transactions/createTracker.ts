import { createNotifier, type Topic } from '../../chain/surface.js'
import { isObject, isThenable } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import type { Transaction } from '../../core/types.js'
import { internalsOf, type Store, storeSeam, type Watcher } from '../../store/surface.js'
import { reportFrom } from '../../views/surface.js'
import { createChainLookup } from './chainLookup.js'
import { createCurrentEntries } from './currentEntries.js'
import { createDeadlines } from './deadlines.js'
import { placeOf } from './entries.js'
import { createKnownFacts } from './knownFacts.js'
import { baseOf } from './optimisticBase.js'
import { createOptimisticFold } from './optimisticFold.js'
import { readFilter, readHash, readTrackerOptions, readTrackOptions } from './options.js'
import { createBlockReader } from './readBlocks.js'
import { createRemoteLookup } from './remoteLookup.js'
import type {
  Facts,
  Place,
  TrackedTransaction,
  Tracker,
  TrackerOptions,
  TrackOptions,
} from './types.js'

/**
 * Tracks the transactions that a store submits, and any others by their hash. Its `optimistic` is
 * the state with the pending ones on top.
 *
 * @example
 * const tracker = createTracker(store)
 * tracker.track(hash, { data: { label: 'Rent' }, expect: [{ type: 'Transfer', payload }] })
 * tracker.optimistic.getState()
 */
export function createTracker<S extends Store, Data = unknown>(
  store: S,
  options: TrackerOptions = {},
): Tracker<S, Data> {
  const internals = internalsOf(store)
  const { settings, undoWindow, storage, watchers } = internals
  const { isChain, source } = settings
  const limits = readTrackerOptions(options, isChain)
  let isClosed = store.getStatus().phase === 'closed'
  checkOpen()

  const records = storage?.claim<Facts>('transactions')
  const known = createKnownFacts(records)
  const blocks = createBlockReader(known, source.findTransaction !== undefined)
  const entries = createCurrentEntries(known, limits)
  const optimistic = createOptimisticFold(settings.reducers, known)
  /** The hashes whose facts have changed since the last `refresh`. */
  const stale = new Set(known.all.keys())
  const touch = (hash: string): void => void stale.add(hash)
  known.watch(touch)

  const publishAlone = (): void => reportFrom(internals, publish)
  const lookup = (isChain ? createChainLookup : createRemoteLookup)({
    internals,
    known,
    blocks,
    touch,
    publish: publishAlone,
    checkStorable: (value) => records?.check('findTransaction', value),
  })
  const deadlines = createDeadlines(known, limits.timeoutMs, publishAlone)
  const { createTopic, deliver } = createNotifier()
  const entryChanges = createTopic<readonly TrackedTransaction[]>()
  const stateChanges = createTopic<void>()
  const closing = createTopic<void>()

  let hasNewHead = true
  let lastHeld = lookup.getHeld()
  let publishedState: unknown
  let isHeard = false

  function checkOpen(): void {
    if (isClosed) throw new UsageError('this tracker or its store is closed. Create another one.')
  }

  /** Runs on demand, so that even the store's first subscriber sees the new head. It costs what has changed. */
  function refresh(): void {
    if (stale.size === 0 && !hasNewHead && lastHeld === lookup.getHeld()) return
    if (!isClosed) deadlines.review(stale)
    lastHeld = lookup.getHeld()
    hasNewHead = false
    const hashes = [...stale]
    stale.clear()
    const failed = optimistic.update(lastHeld ?? baseOf(internals), hashes)
    entries.update([...hashes, ...failed], undoWindow.getHead()?.number ?? -1, optimistic.errorOf)
  }

  function getEntries(): ReadonlyMap<string, TrackedTransaction> {
    refresh()
    return entries.all
  }

  function getState(): unknown {
    refresh()
    return optimistic.getState()
  }

  function markPublished(): void {
    publishedState = getState()
    entries.takeChanges()
  }

  function publish(): void {
    if (isClosed) return
    const before = publishedState
    refresh()
    const changed = entries.takeChanges()
    // While the state is held, it still needs the expectations of those that landed after it.
    if (!lastHeld) entries.trim()
    const hasTrimmed = entries.takeChanges() !== undefined
    publishedState = getState()
    if (changed || hasTrimmed) entryChanges.post(changed ?? [])
    if (publishedState !== before) stateChanges.post()
    deliver()
  }

  function add(hash: string, facts: Partial<Facts>): void {
    const wasExpected = known.all.get(hash)?.expect !== undefined
    known.amend(hash, facts)
    lookup.find(hash, !wasExpected && facts.expect !== undefined)
  }

  function addSubmitted(result: unknown): void {
    if (isClosed || !isObject(result) || typeof result.hash !== 'string') return
    const transaction = result as unknown as Transaction
    const { hash, from, nonce } = transaction
    // Only on a chain is what was sent also the action that a block will hold.
    const facts = isChain ? { transaction, from, nonce, expect: [transaction] } : {}
    reportFrom(internals, () => {
      add(readHash(hash), facts)
      // While nobody listens, the reducers need not run on it until somebody looks.
      if (isHeard || limits.timeoutMs < Infinity) publish()
    })
  }

  function listen<Event>(topic: Topic<Event>): Topic<Event>['subscribe'] {
    return (listener) => {
      if (!isHeard) markPublished()
      isHeard = true
      return topic.subscribe(listener)
    }
  }

  const watcher: Watcher = {
    onCommit(update) {
      lookup.onCommit(update)
      const fork = update.reverted.at(-1)?.block.number
      if (fork !== undefined) known.placedBetween(fork, Infinity).forEach(blocks.unread)
      for (const { block } of update.applied) blocks.read(block)
      if (records) known.finalize(undoWindow.getFinalBlock()?.number ?? -1)
      hasNewHead = true
    },
    // The caller of `dispatch` hears of a refusal.
    onSubmit: (result) =>
      isThenable(result) ? result.then(addSubmitted, () => {}) : addSubmitted(result),
    onSync: lookup.settle,
    onClose: close,
  }
  watchers.add(watcher)
  const unsubscribe = store.subscribe(publish)

  function close(): void {
    if (isClosed) return
    isClosed = true
    watchers.delete(watcher)
    unsubscribe()
    lookup.close()
    deadlines.close()
    records?.release()
    refresh()
    closing.post()
    reportFrom(internals, deliver)
  }

  // The store may have moved on since these were saved. What it can no longer check is looked up again.
  const height = undoWindow.getHead()?.number ?? -1
  for (const facts of known.placedBetween(0, Infinity)) {
    const { blockNumber, blockHash } = placeOf(facts) as Place
    const ours = undoWindow.hashAt(blockNumber)
    const isInDoubt = isChain || !facts.isFinal || blockNumber > height
    if (ours === undefined ? isInDoubt : ours !== blockHash) blocks.unread(facts)
  }
  if (isChain) for (const hash of known.all.keys()) lookup.find(hash)
  markPublished()

  const tracker: Tracker = {
    track(hash: string, trackOptions: TrackOptions = {}) {
      checkOpen()
      const facts = readTrackOptions(trackOptions, isChain)
      records?.check('track', facts)
      add(readHash(hash), facts)
      const entry = tracker.get(hash)
      publish()
      return entry as never
    },
    get: (hash) => getEntries().get(readHash(hash)) as never,
    list(filter) {
      const all = [...getEntries().values()]
      return (filter === undefined ? all : all.filter(readFilter(filter as never))) as never
    },
    forget(hash) {
      checkOpen()
      const facts = known.all.get(readHash(hash))
      if (!facts) return
      known.remove(facts.hash)
      lookup.onForget?.(facts)
      publish()
    },
    subscribe: listen(entryChanges) as Tracker['subscribe'],
    optimistic: storeSeam.attach(
      { getState, subscribe: listen(stateChanges) },
      {
        internals,
        store,
        onClose(listener) {
          if (isClosed) listener()
          return closing.subscribe(listener)
        },
      },
    ) as Tracker['optimistic'],
    close,
  }
  return tracker as unknown as Tracker<S, Data>
}
