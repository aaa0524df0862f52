import type { Block } from '../chain/surface.js'
import { UsageError } from '../core/errors.js'
import { createRandom } from '../core/random.js'
import { createReplay, type Scenario, ScenarioError } from '../simulation/surface.js'
import type { Coverage } from './coverage.js'
import { type Cue, cuesOf } from './cues.js'
import { Misbehaviour, threw } from './guard.js'
import type { Settings } from './options.js'
import { expectedStates } from './oracle.js'
import { type Session, withSession } from './session.js'
import { tapReads } from './tapReads.js'
import type { ReorgSafetyReason } from './types.js'
import { isEqual, type Known } from './values.js'

export interface Failure {
  readonly reason: ReorgSafetyReason
  /** It ends at the step that failed. */
  readonly scenario: Scenario
  readonly states?: { readonly actual: unknown; readonly expected: unknown }
  readonly misbehaviour?: Misbehaviour
  readonly output?: string
  /** It was a fresh instance that failed, and that saw no fork. */
  readonly isWithoutFork?: boolean
  /** The check had to guess when the indexer had caught up. */
  readonly isWatched?: boolean
  /** Its state had not come to rest when the check gave up. */
  readonly wasChanging?: boolean
  /** A later block put it right, or at least made it move. */
  readonly afterLaterBlock?: 'right' | 'moved'
}

/**
 * Asks the oracle, and then plays a story to the indexer. Only one instance runs at a time, so all
 * can use one port or one database.
 */
export async function playHistory(
  scenario: Scenario,
  settings: Settings,
  coverage: Coverage,
  onStep?: (phase: 'fresh' | 'forks', steps: number) => void,
): Promise<Failure | undefined> {
  const { observed } = settings
  const stops = stopsOf(scenario, settings)
  const expected = new Map<number, Known>()
  const upTo = (count: number): Scenario => ({ ...scenario, steps: scenario.steps.slice(0, count) })
  const nextStop = (): number => stops[expected.size]?.steps ?? scenario.steps.length

  try {
    onStep?.('fresh', 0)
    await expectedStates(
      stops.map(({ branch }) => branch),
      scenario,
      settings,
      (state) => {
        observed.first ??= { state }
        observed.hasChanged ||= !isEqual(state, observed.first.state)
        onStep?.('fresh', nextStop())
        expected.set(nextStop(), { state })
      },
    )
  } catch (error) {
    return { ...failureOf(error, upTo(nextStop())), isWithoutFork: true }
  }
  // These have put every event in a block, so there is no use in going on.
  if (settings.draws?.hasEveryEvent && !observed.hasChanged) return { reason: 'constant', scenario }

  const replay = createReplay(scenario, { contract: settings.contract })
  const { chain, afterReads } = tapReads(replay.chain)
  const readsBeforeFork = 1 + Math.floor(createRandom(scenario.seed ?? 0, 'mid-sync')() ** 2 * 8)
  const allCues = cuesOf(scenario)
  const count = coverage.watchHistory()
  let [steps, highest] = [0, 0]
  let hasUnseenActions = false
  chain.subscribe((change) => {
    hasUnseenActions ||= change.applied.some(({ actions }) => actions.length > 0)
    count(change, allCues[steps - 1] ?? [])
    highest = Math.max(highest, change.applied.at(-1)?.number ?? 0)
  })

  function step(): void {
    onStep?.('forks', ++steps)
    try {
      replay.step()
    } catch (error) {
      throw error instanceof ScenarioError ? error : threw('a listener of the chain', error)
    }
  }

  /** The step comes at the first await after a few reads, or else when the sync is over. */
  async function stepDuringSync(session: Session): Promise<void> {
    const errors: unknown[] = []
    const before = steps
    const cancel = afterReads(readsBeforeFork, () => {
      coverage.shapes.midSync++
      try {
        step()
      } catch (error) {
        errors.push(error)
      }
    })
    // A block may go missing under it, and it may fail on that, as long as the next sync is right.
    await session
      .sync({ mustArrive: settings.graceBlocks === 0 && !session.isWatched() })
      .catch((error) => (error?.reason === 'error' && steps > before) || errors.push(error))
    cancel()
    if (errors.length > 0) throw errors[0]
    if (steps === before) step()
  }

  async function compare(session: Session, wanted: Known): Promise<Failure | undefined> {
    let failure: Failure
    try {
      await session.sync({ mustArrive: true, expected: wanted })
      const actual = await session.read()
      observed.comparisons++
      if (isEqual(actual, wanted.state)) return undefined
      failure = {
        reason: 'mismatch',
        scenario: upTo(steps),
        states: { actual, expected: wanted.state },
        wasChanging: session.getLastSeen()?.wasChanging,
      }
    } catch (error) {
      failure = failureOf(error, upTo(steps))
    }
    failure = { ...failure, output: session.getOutput(), isWatched: session.isWatched() }
    const mayBeLate =
      settings.mayGrantGrace &&
      session.isPolling() &&
      failure.reason !== 'error' &&
      replay.chain.getOrphans().length > 0
    return mayBeLate
      ? { ...failure, afterLaterBlock: await tryLaterBlock(session, wanted, failure) }
      : failure
  }

  /** Many indexers look for a fork only when they see a block that is higher than theirs. */
  async function tryLaterBlock(
    session: Session,
    wanted: Known,
    { states }: Failure,
  ): Promise<Failure['afterLaterBlock']> {
    try {
      for (let left = highest + 1 - replay.chain.getLastBlock().number; left > 0; left--)
        replay.chain.mine([])
      await session.sync({ mustArrive: true, expected: wanted })
      const state = await session.read()
      if (isEqual(state, wanted.state)) return 'right'
      return states && isEqual(state, states.actual) ? undefined : 'moved'
    } catch (error) {
      if (error instanceof Misbehaviour) return undefined
      throw error
    }
  }

  async function play(session: Session, cues: readonly Cue[]): Promise<Failure | undefined> {
    if (cues.includes('stop')) await session.stop()
    if (cues.includes('kill')) observed.kills += await session.killDuring(step)
    else if (cues.includes('mid-sync')) await stepDuringSync(session)
    else step()
    const wanted = expected.get(steps)
    if (!wanted && !cues.includes('sync')) return undefined
    // A branch that it never took up would make the fork that follows no test at all.
    const stale = hasUnseenActions ? session.getLastSeen() : undefined
    hasUnseenActions = false
    if (wanted) return compare(session, wanted)
    await session.sync({ mustArrive: false, stale })
    return undefined
  }

  const faults = settings.faults && { ...settings.faults, seed: scenario.seed ?? 0 }
  // A wrong state is the earlier fault, even if closing fails too.
  let found: Failure | undefined
  try {
    await withSession({ chain, untapped: replay.chain, faults }, settings, async (session) => {
      await session.sync({ mustArrive: true })
      for (const cues of allCues) found ??= await play(session, cues)
    })
  } catch (error) {
    const crash = failureOf(error, upTo(steps))
    found ??= { ...crash, isWithoutFork: steps === 0 }
  }
  return found
}

function failureOf(error: unknown, scenario: Scenario): Failure {
  if (!(error instanceof Misbehaviour)) throw error
  return { reason: error.reason, scenario, misbehaviour: error, output: error.output }
}

/** The winning branch after each step that is compared. */
function stopsOf(scenario: Scenario, { contract }: Settings): { steps: number; branch: Block[] }[] {
  const replay = createReplay(scenario, { contract })
  if (replay.network)
    throw new UsageError('a scenario for checkReorgSafety must be on one chain, with no network.')
  return cuesOf(scenario).flatMap((cues, index) => {
    replay.step()
    return cues.includes('compare') ? { steps: index + 1, branch: replay.chain.getBlocks() } : []
  })
}
