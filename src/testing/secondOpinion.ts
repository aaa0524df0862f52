// A mismatch blames a fork only if fresh instances agree with each other.

import type { Block } from '../chain/surface.js'
import { sleep } from '../core/waiting.js'
import { createReplay, type Scenario } from '../simulation/surface.js'
import { Misbehaviour } from './guard.js'
import type { Settings } from './options.js'
import { readWithoutForks } from './oracle.js'
import type { Failure } from './playHistory.js'
import { isEqual } from './values.js'

/** How much longer the check waits, once it has read an indexer too soon. */
const SLOWDOWN = 6

/** `too soon` means that the oracle had not caught up. The check has slowed down, and should play again. */
export async function secondOpinion(
  failure: Failure,
  settings: Settings,
): Promise<Failure | 'too soon'> {
  const { scenario, states, isWatched } = failure
  if (!states) return failure
  const { pace, timeoutMs, traits, fold } = settings
  const isGuess = isWatched && !fold
  const quietMs = Math.min(pace.quietMs * SLOWDOWN, timeoutMs / 2)
  const patient = isWatched ? { ...settings, pace: { ...pace, quietMs } } : settings
  // Hashes that no instance has seen, in case they share a memory of those. Processes share none.
  const branch = branchOf(isGuess ? scenario : { ...scenario, seed: 'twins' }, settings)

  try {
    const one = await readWithoutForks([branch], scenario, patient)
    if (isGuess && isEqual(one, states.expected)) return failure
    // Long enough for a clock to show it. A database's may count in seconds.
    await sleep(traits.isProcess ? 1000 : 5)
    const isVindicated = isGuess && isEqual(one, states.actual)
    const other = isVindicated ? one : await readWithoutForks([branch], scenario, patient)
    if (!isEqual(other, one))
      return { reason: 'non-deterministic', scenario, states: { actual: other, expected: one } }
    if (!isGuess) return failure
    if (quietMs <= pace.quietMs)
      return {
        ...failure,
        states: { actual: states.actual, expected: isVindicated ? states.expected : one },
      }
    pace.quietMs = quietMs
    return 'too soon'
  } catch (error) {
    // The mismatch that was found stands.
    if (error instanceof Misbehaviour) return failure
    throw error
  }
}

function branchOf(scenario: Scenario, { contract }: Settings): Block[] {
  const replay = createReplay(scenario, { contract })
  replay.finish()
  return replay.chain.getBlocks()
}
