import {
  check,
  checkDelay,
  checkLabel,
  checkOptions,
  isCount,
  isFunction,
  isPlainObject,
} from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { DEFAULT_FINALITY, type Faults } from '../ethereum/surface.js'
import type { Draws } from './draws.js'
import { type Traits, traitsOf } from './harness.js'
import type { ReorgSafetyOptions, Winner } from './types.js'
import type { Known } from './values.js'

export const DEFAULT_TIMEOUT_MS = 2000
const PROCESS_START_MS = 60_000
const MAX_DEPTH = 1000
const WINNERS: readonly Winner[] = ['longer', 'equal', 'shorter']

export const winnerOf = (lead: number): Winner =>
  lead > 0 ? 'longer' : lead < 0 ? 'shorter' : 'equal'

export const HISTORY_OPTIONS = [
  'actions',
  'scenario',
  'seed',
  'runs',
  'maxDepth',
  'contract',
  'winners',
  'rewinds',
  'shrinkMs',
]
const INDEXER_OPTIONS = [
  'indexer',
  'fold',
  'graceBlocks',
  'confirmations',
  'ignore',
  'restarts',
  'kills',
  'midSync',
  'faults',
  'timeoutMs',
  'startTimeoutMs',
  'onProgress',
  'signal',
]

/** Those that a client can get over by asking again. */
const MILD_FAULTS: Faults = {
  lag: 0.2,
  nullBlock: 0.1,
  rangeCap: 4,
  rateLimit: 0.05,
  retryAfter: 0,
  repeatNotification: 0.2,
}

type Given =
  'actions' | 'scenario' | 'contract' | 'fold' | 'confirmations' | 'onProgress' | 'signal'

/** What the check has learned of an indexer's speed. It lasts through all histories. */
export interface Pace {
  /** After this long with nothing new, an indexer that has asked twice is taken to be done. */
  quietMs: number
  /** The longest that its state has changed after its last new request. */
  longestLagMs: number
  /** The longest that it has taken to ask again. */
  pollMs: number
  /** While shrinking, a wrong state is not waited out for the whole of `timeoutMs`. */
  isHasty: boolean
}

/** What a check has seen so far. */
export interface Observed {
  comparisons: number
  kills: number
  exits: number
  isLate: boolean
  hasChanged: boolean
  first?: Known
  readonly stories: string[]
  /** The events of the indexer's provider, and those of which it fetched a log. */
  readonly events: Set<string>
  readonly fetched: Set<string>
}

/** The options of one check, with what it learns as it goes. */
export interface Settings
  extends Required<Omit<ReorgSafetyOptions, Given | 'faults'>>,
    Pick<ReorgSafetyOptions, Given> {
  readonly faults?: Faults
  readonly traits: Traits
  /** How many blocks the indexer may rightly stay behind the head. */
  readonly lag: number
  readonly mayGrantGrace: boolean
  readonly pace: Pace
  readonly observed: Observed
  /** For `checkReducers`. */
  readonly handlers: readonly { readonly name: string; readonly type: string }[]
  /** What explains a difference better than the check's own guesses. */
  getCause?(): string | undefined
  /** For the command, which knows more of its actions, and less of the order of its rows. */
  readonly draws?: Draws
  tidy(state: unknown): unknown
}

export function readOptions(options: ReorgSafetyOptions): Settings {
  checkOptions('checkReorgSafety', options, [...HISTORY_OPTIONS, ...INDEXER_OPTIONS])
  const { actions, scenario, indexer, contract, fold, confirmations, onProgress, signal } = options
  check(isFunction(indexer), 'indexer', 'a function like (chain) => ({ sync, read })', indexer)
  const traits = traitsOf(indexer) ?? {}
  const lag =
    confirmations === 'finalized' ? (traits.finality ?? DEFAULT_FINALITY) : (confirmations ?? 0)
  checkCount('confirmations', lag, 0, ", or 'finalized'")
  // Some count a block as its own first confirmation, and some do not. Neither kind sees this deep.
  const safeDepth = lag > 0 ? Math.max(1, lag - 1) : undefined

  const { seed = 0, runs = 100, maxDepth = safeDepth ?? 8, graceBlocks = 0, ignore = [] } = options
  const { rewinds = false, restarts = false, kills = false, midSync = false } = options
  const { timeoutMs = DEFAULT_TIMEOUT_MS, shrinkMs = 30_000, winners = WINNERS } = options
  checkDelay('timeoutMs', timeoutMs)
  const { startTimeoutMs = Math.max(timeoutMs, traits.isProcess ? PROCESS_START_MS : 0) } = options

  for (const [name, list] of Object.entries({ actions, winners })) {
    if (Array.isArray(list) && list.length === 0)
      throw new UsageError(`\`${name}\` is empty. Give at least one.`)
  }
  if (scenario === undefined) {
    const isActions =
      Array.isArray(actions) ||
      isFunction(actions) ||
      isFunction((actions as { generate?: unknown })?.generate)
    check(isActions, 'actions', 'a list, a function or a fast-check arbitrary', actions)
  }
  for (const [name, given] of Object.entries({ contract, fold, onProgress }))
    check(given === undefined || isFunction(given), name, 'a function', given)
  for (const [name, flag] of Object.entries({ rewinds, restarts, kills, midSync }))
    check(typeof flag === 'boolean', name, 'true or false', flag)
  checkLabel('seed', seed)
  check(isCount(runs) && runs > 0, 'runs', 'a whole number, 1 or more', runs)
  checkCount('maxDepth', maxDepth, 1)
  check(
    maxDepth <= (safeDepth ?? maxDepth),
    'maxDepth',
    `at most ${safeDepth}, with these confirmations`,
    maxDepth,
  )
  checkCount('graceBlocks', graceBlocks, 0)
  for (const [name, ms] of Object.entries({ startTimeoutMs, shrinkMs })) checkDelay(name, ms)
  const isWinners = Array.isArray(winners) && winners.every((winner) => WINNERS.includes(winner))
  check(isWinners, 'winners', "a list of 'longer', 'equal' or 'shorter'", winners)
  const isNames = Array.isArray(ignore) && ignore.every((name) => typeof name === 'string')
  check(isNames, 'ignore', "a list of columns, like ['id']", ignore)
  check(
    signal === undefined || isFunction(signal?.throwIfAborted),
    'signal',
    'an AbortSignal',
    signal,
  )

  return {
    ...{ actions, scenario, indexer, contract, fold, confirmations, onProgress, signal, ignore },
    ...{ seed, runs, maxDepth, graceBlocks, rewinds, restarts, kills, midSync, winners },
    ...{ timeoutMs, startTimeoutMs, shrinkMs, traits, lag },
    faults: readFaults(options.faults),
    mayGrantGrace: options.graceBlocks === undefined,
    pace: { quietMs: traits.isProcess ? 50 : 2, longestLagMs: 0, pollMs: 0, isHasty: false },
    observed: {
      ...{ comparisons: 0, kills: 0, exits: 0, isLate: false, hasChanged: false },
      stories: [],
      events: new Set(),
      fetched: new Set(),
    },
    handlers: [],
    tidy: (state) => state,
  }
}

function checkCount(name: string, value: number, least: number, otherwise = ''): void {
  const isInRange = isCount(value) && value >= least && value <= MAX_DEPTH
  check(isInRange, name, `a whole number from ${least} to ${MAX_DEPTH}${otherwise}`, value)
}

function readFaults(faults: ReorgSafetyOptions['faults'] = false): Faults | undefined {
  const isFaults = typeof faults === 'boolean' || isPlainObject(faults)
  check(isFaults, 'faults', 'true, or an object like { lag: 0.2 }', faults)
  if ((faults as Faults).reorg)
    throw new UsageError('a `reorg` fault would change the history. Use `midSync: true`.')
  if ((faults as Faults).seed !== undefined)
    throw new UsageError("each history seeds its own faults. Give the check's `seed`.")
  return faults === true ? MILD_FAULTS : faults || undefined
}
