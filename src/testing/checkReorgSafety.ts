import { createCoverage } from './coverage.js'
import { readOptions, type Settings } from './options.js'
import type { Failure } from './playHistory.js'
import { ReorgSafetyError } from './ReorgSafetyError.js'
import { resultOf } from './result.js'
import { type Finding, playGiven, search } from './search.js'
import { secondOpinion } from './secondOpinion.js'
import type { ReorgSafetyOptions, ReorgSafetyResult } from './types.js'

/**
 * Plays fork histories to an indexer. After every sync its state must equal that of a fresh instance
 * that only ever saw the winning branch. Rejects with a `ReorgSafetyError` that holds the shrunk history.
 *
 * @example
 * await checkReorgSafety({ actions, indexer: (chain) => ({ sync, read }) })
 */
export async function checkReorgSafety(options: ReorgSafetyOptions): Promise<ReorgSafetyResult> {
  return passOrThrow(readOptions(options), 'checkReorgSafety({ indexer')
}

/** `opening` is how the user's own call starts, for the regression test in the error. */
export async function passOrThrow(settings: Settings, opening: string): Promise<ReorgSafetyResult> {
  const outcome = await runCheck(settings)
  if ('reason' in outcome) throw new ReorgSafetyError(outcome, settings, opening)
  return outcome
}

export async function runCheck(settings: Settings): Promise<ReorgSafetyResult | Finding> {
  const { scenario, observed } = settings
  const coverage = createCoverage()
  const found = await (scenario
    ? playGiven(scenario, settings, coverage)
    : search(settings, coverage))
  // One that is watched has had its second opinion, before any time went into shrinking.
  if (found?.reason === 'mismatch' && !found.isWatched)
    return { ...found, ...((await secondOpinion(found, settings)) as Failure) }
  if (found) return found
  // A regression story may well end where it began.
  if (!observed.hasChanged && !scenario)
    return { reason: 'constant', scenario: { version: 1, steps: [] } }
  return resultOf(settings, coverage)
}
