import type { Block, Chain } from '../chain/surface.js'
import { check, isFunction } from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import type { Faults } from '../ethereum/surface.js'
import { awaitWork } from './awaitWork.js'
import { catchUp, type Goal, type Subject } from './catchUp.js'
import { withoutColumns } from './columns.js'
import { guarded, Misbehaviour } from './guard.js'
import { type Harness, harnessOf } from './harness.js'
import type { Settings } from './options.js'
import type { Indexer, IndexerContext } from './types.js'
import { type Known, snapshot } from './values.js'

/** Closing may take this long, however short `timeoutMs` is. A process has five seconds of it to end. */
const MIN_CLOSE_MS = 10_000

/** An indexer that starts faster than this is killed several times in one step, a little later each time. */
const QUICK_START_MS = 1500
const KILL_DELAYS_MS = [2, 10, 40]

/** An indexer on one chain, through its restarts. Each call of it is guarded. */
export interface Session {
  /** Creates the instance, unless it is running, and lets it catch up. */
  sync(goal: Goal): Promise<void>
  read(): Promise<unknown>
  /** What it read when it last caught up, if the check had to look. */
  getLastSeen(): Known | undefined
  stop(): Promise<void>
  /** Moves the chain, and kills the indexer while it works on that. Gives the number of kills. */
  killDuring(step: () => void): Promise<number>
  /** Whether it catches up by itself, some time after the chain has moved. */
  isPolling(): boolean
  /** Whether the check has to tell from its requests when it has. */
  isWatched(): boolean
  getOutput(): string | undefined
}

/** `chain` is the indexer's, whose reads may be counted. The check reads `untapped`. */
export interface Stage {
  readonly chain: Chain
  readonly untapped: Chain
  readonly faults?: Faults
}

/** Runs `use`, and closes the indexer whatever happens. */
export async function withSession<T>(
  { chain, untapped, faults }: Stage,
  settings: Settings,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const { timeoutMs, startTimeoutMs, observed } = settings
  const cleanUps: (() => unknown)[] = []
  const context: IndexerContext = {
    saved: new Map(),
    onFinished: (cleanUp) => void cleanUps.push(cleanUp),
  }
  const closeMs = Math.max(timeoutMs, MIN_CLOSE_MS)
  const heights = new Map<number, Block | 'several'>()
  untapped.subscribe(({ applied }) => {
    for (const block of applied)
      heights.set(block.number, heights.has(block.number) ? 'several' : block)
  })
  let running: Indexer | undefined
  let harness: Harness | undefined
  let startedAt: number | undefined
  let startMs = 0
  let syncs = 0
  let isUnderFaults = false
  let lastSeen: Known | undefined

  async function start(): Promise<Indexer> {
    settings.signal?.throwIfAborted()
    if (running) return running
    startedAt = Date.now()
    let creation: Indexer | PromiseLike<Indexer> | undefined
    const create = (): typeof creation => {
      creation = settings.indexer(chain, context)
      return creation
    }
    try {
      running = await guarded('creating the indexer', startTimeoutMs, create, 'startTimeoutMs')
    } catch (error) {
      // One that only starts after its time is up must not be left running.
      Promise.resolve(creation)
        .then((late) => late?.close?.())
        .catch(() => {})
      throw error
    }
    check(
      isFunction(running?.read),
      'the `read` that `indexer` returns',
      'a function',
      running?.read,
    )
    harness = harnessOf(running)
    if (faults && !running.setFaults) throw needsProvider('faults')
    return running
  }

  async function readNow(indexer: Indexer): Promise<unknown> {
    const state = snapshot(await guarded('read()', timeoutMs, () => indexer.read()))
    return settings.tidy(withoutColumns(state, settings.ignore))
  }

  const subjectOf = (indexer: Indexer): Subject => ({
    watch: harness?.watch,
    head: indexer.head && (() => guarded('head()', timeoutMs, () => indexer.head?.())),
    read: () => readNow(indexer),
    async checkAlive() {
      if (await harness?.checkAlive?.(!faults ? 'none' : isUnderFaults ? 'on' : 'off'))
        observed.exits++
    },
    getTargets() {
      const { number } = untapped.getLastBlock()
      const length = Math.min(number, settings.lag) + 1
      return Array.from({ length }, (_, depth) => untapped.getBlock(number - depth) as Block)
    },
    isHeadUnique: () => heights.get(untapped.getLastBlock().number) !== 'several',
  })

  const isPolling = (): boolean => !running?.sync && Boolean(running?.head ?? harness)

  function setFaults(indexer: Indexer, areOn: boolean): void {
    isUnderFaults = areOn
    if (faults) indexer.setFaults?.(areOn ? { ...faults, seed: `${faults.seed} ${syncs++}` } : {})
  }

  async function syncOnce(indexer: Indexer, goal: Goal): Promise<void> {
    await guarded('sync()', timeoutMs, () => indexer.sync?.())
    const canWait = goal.mustArrive ? indexer.head || isPolling() : harness && isPolling()
    const isStarting = startedAt !== undefined
    lastSeen = canWait
      ? await catchUp(subjectOf(indexer), { ...goal, isStarting }, settings)
      : undefined
  }

  /** It may fail under faults, as long as it has lost nothing once they are gone. */
  async function syncUnderFaults(indexer: Indexer, { mustArrive }: Goal): Promise<void> {
    await guarded('sync()', timeoutMs, () => indexer.sync?.()).catch((error: Misbehaviour) => {
      if (error.reason === 'timeout') throw error
    })
    if (!mustArrive || !(indexer.head || isPolling())) return
    const limits = { timeoutMs: timeoutMs / 2, startTimeoutMs: timeoutMs / 2 }
    await catchUp(subjectOf(indexer), { mustArrive }, { ...settings, ...limits }).catch((error) => {
      if (!(error instanceof Misbehaviour)) throw error
    })
  }

  async function sync(goal: Goal): Promise<void> {
    const indexer = await start()
    if (faults && isUnderFaults) await syncUnderFaults(indexer, goal)
    setFaults(indexer, false)
    await syncOnce(indexer, goal)
    if (startedAt !== undefined) startMs = Date.now() - startedAt
    startedAt = undefined
    setFaults(indexer, true)
  }

  const read = async (): Promise<unknown> => (lastSeen ? lastSeen.state : readWithoutFaults())

  async function readWithoutFaults(): Promise<unknown> {
    const indexer = await start()
    setFaults(indexer, false)
    const state = await readNow(indexer)
    setFaults(indexer, true)
    return state
  }

  /** Forgets the instance, and gives it. */
  function release(): Indexer | undefined {
    const indexer = running
    running = undefined
    for (const event of harness?.watch.events ?? []) observed.events.add(event)
    for (const event of harness?.watch.fetched ?? []) observed.fetched.add(event)
    return indexer
  }

  async function stop(): Promise<void> {
    const indexer = release()
    await guarded('close()', closeMs, () => indexer?.close?.())
  }

  async function kill(): Promise<void> {
    if (release()) await guarded('killing the indexer', closeMs, () => harness?.kill())
  }

  async function killDuring(step: () => void): Promise<number> {
    await sync({ mustArrive: false })
    if (!harness) throw needsProvider('kills')
    const began = Date.now()
    const before = { state: await readWithoutFaults(), ms: Date.now() - began }
    step()
    const isQuick = settings.traits.isProcess && startMs < QUICK_START_MS
    let kills = 0
    for (const delayMs of [...(isQuick ? KILL_DELAYS_MS : []), Infinity]) {
      const indexer = await start()
      const { watch } = harness
      const deadline = Date.now() + startTimeoutMs
      let hasSynced = false
      if (indexer.sync) {
        guarded('sync()', timeoutMs, () => indexer.sync?.())
          .catch(() => {})
          .then(() => (hasSynced = true))
      }
      const isIdle = (): boolean =>
        watch.getRounds() > 1 && Date.now() - watch.getNewsTime() > 4 * settings.pace.quietMs
      const isOver = (): boolean =>
        (indexer.sync ? hasSynced : isIdle()) || Date.now() > deadline || !!settings.signal?.aborted
      const hasBegun = await awaitWork({
        watch,
        read: () => readNow(indexer),
        before,
        delayMs,
        isOver,
      })
      const wasOver = isOver()
      await kill()
      kills++
      if (hasBegun || wasOver) break
    }
    return kills
  }

  // The first error is the one to tell, and it must not keep the rest from being closed.
  const errors: unknown[] = []
  const getOutput = (): string | undefined => harness?.getOutput?.()
  function keep(error: unknown): undefined {
    if (error instanceof Misbehaviour) error.output ??= getOutput()
    errors.push(error)
  }
  const isWatched = (): boolean => isPolling() && harness !== undefined
  const getLastSeen = (): Known | undefined => lastSeen
  const session = { sync, read, getLastSeen, stop, killDuring, isPolling, isWatched, getOutput }
  const result = await use(session).catch(keep)
  // Its data is about to go, so a process need not be given time to save it.
  await (harness?.checkAlive ? kill() : stop()).catch(keep)
  for (const cleanUp of cleanUps.reverse())
    await guarded('onFinished', Math.max(closeMs, startTimeoutMs), cleanUp).catch(keep)
  settings.signal?.throwIfAborted()
  if (errors.length > 0) throw errors[0]
  return result as T
}

const needsProvider = (option: string): UsageError =>
  new UsageError(
    `\`${option}\` need a provider. Make the indexer with providerIndexer or processIndexer.`,
  )
