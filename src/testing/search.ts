import fc from 'fast-check'
import { createRandom } from '../core/random.js'
import type { Scenario } from '../simulation/surface.js'
import type { Coverage } from './coverage.js'
import { cuesOf, noteOf } from './cues.js'
import { type History, historiesOf } from './moves.js'
import type { Settings } from './options.js'
import { planHistories } from './plan.js'
import { type Failure, playHistory } from './playHistory.js'
import { secondOpinion } from './secondOpinion.js'
import { sharpStories } from './sharpStories.js'
import { shrink } from './shrink.js'

const MAX_MOVES = 10
/** A process is slow to follow, so it gets short histories. */
const MAX_MOVES_FOR_PROCESS = 2
/** How many histories one process gets. The first gets few, so that the commonest faults show soon. */
const [FIRST_SITTING, SITTING] = [2, 25]

type Story = readonly History[]

export interface Finding extends Failure {
  /** Shrinking was stopped by its budget. */
  readonly hasRunOut?: boolean
}

/** Plays the sharp stories and then random ones, until one fails. Gives the smallest failure that it shrinks to. */
export async function search(settings: Settings, coverage: Coverage): Promise<Finding | undefined> {
  const { runs, traits, pace, observed, onProgress } = settings
  const seed = Math.floor(createRandom(settings.seed, 'histories')() * 2 ** 31)
  const sharp = sharpStories(settings).slice(0, runs)
  const numRuns = runs - sharp.length
  let played = 0
  let deadline = Infinity
  let hasRunOut = false
  const isOver = (): boolean => (hasRunOut ||= Date.now() >= deadline)

  /** Gives the failure, and the histories up to it. It plays again if the check itself was at fault. */
  async function attempt(story: Story): Promise<[Failure, Story] | undefined> {
    const isShrinking = deadline < Infinity
    const { scenario, ends } = planHistories(story, settings)
    const indexAt = (steps: number): number => ends.findIndex((end) => end >= steps)
    const onStep = (phase: 'fresh' | 'forks', steps: number): void => {
      const index = indexAt(steps)
      if (isShrinking) onProgress?.({ phase: 'shrinking', run: played + 1, runs })
      else onProgress?.({ phase, run: played + index + 1, runs, story: story[index]?.name })
    }
    let failure: Failure | 'too soon' | undefined = await playHistory(
      scenario,
      settings,
      coverage,
      onStep,
    )
    if (failure?.afterLaterBlock && !pace.isHasty) {
      Object.assign(settings, { graceBlocks: 1, mayGrantGrace: false })
      observed.isLate = true
      return attempt(story)
    }
    if (failure?.afterLaterBlock) return undefined
    if (failure?.isWatched && !pace.isHasty) failure = await secondOpinion(failure, settings)
    if (failure === 'too soon') return attempt(story)
    return failure && [failure, story.slice(0, indexAt(failure.scenario.steps.length) + 1)]
  }

  async function shrunk([first, story]: [Failure, Story]): Promise<Failure> {
    const isHopeless = ['constant', 'non-deterministic'].includes(first.reason)
    if (isHopeless || (traits.isProcess && first.isWithoutFork)) return first
    deadline = Date.now() + settings.shrinkMs
    pace.isHasty = Boolean(traits.isProcess || first.isWatched)
    let [smallest, itsStory] = [first, story]
    const tried = new Set<string>()
    async function fails(smaller: Story): Promise<boolean> {
      // Two stories may come to one scenario, and a process takes seconds for each.
      const text = JSON.stringify(planHistories(smaller, settings).scenario)
      if (tried.has(text)) return text === JSON.stringify(smallest.scenario)
      tried.add(text)
      const [failure] = (await attempt(smaller)) ?? []
      const isSame =
        failure &&
        (!traits.isProcess || (failure.reason === first.reason && !failure.isWithoutFork))
      if (isSame) [smallest, itsStory] = [failure, smaller]
      return Boolean(isSame)
    }
    await shrink(story, fails, isOver)
    if (!pace.isHasty || smallest === first) return smallest
    // Haste may have made a slow indexer look wrong, so the result is played once more with all the time allowed.
    pace.isHasty = false
    return (await attempt(itsStory))?.[0] ?? first
  }

  /** fast-check also shrinks the values of an arbitrary. */
  async function searchAtRandom(maxMoves: number, count: number): Promise<Failure | undefined> {
    let smallest: [Failure, Story] | undefined
    const usageErrors: unknown[] = []
    const property = fc.asyncProperty(historiesOf(settings, maxMoves), async (history) => {
      if (usageErrors.length > 0 || smallest?.[0].isWatched || isOver()) return true
      const found = await attempt([history]).catch((error) => void usageErrors.push(error))
      if (!found && deadline === Infinity) played++
      if (!found) return true
      if (!found[0].isWatched) deadline = Math.min(deadline, Date.now() + settings.shrinkMs)
      smallest = found
      return false
    })
    await fc.check(property, { seed, numRuns: count, unbiased: true, endOnFailure: false })
    if (usageErrors.length > 0) throw usageErrors[0]
    return smallest?.[0].isWatched ? shrunk(smallest) : smallest?.[0]
  }

  async function find(): Promise<Failure | undefined> {
    const drawn = traits.isProcess
      ? fc.sample(historiesOf(settings, MAX_MOVES_FOR_PROCESS), {
          seed,
          numRuns,
          unbiased: true,
        })
      : []
    for (const queue = [...sharp, ...drawn]; queue.length > 0; ) {
      const story = queue.splice(0, traits.isProcess ? (played === 0 ? FIRST_SITTING : SITTING) : 1)
      const found = await attempt(story)
      if (found) return shrunk(found)
      played += story.length
      observed.stories.push(...story.flatMap(({ name }) => name ?? []))
    }
    return traits.isProcess || numRuns === 0 ? undefined : searchAtRandom(MAX_MOVES, numRuns)
  }

  let found = await find()
  if (found && found.scenario.steps.length > 2 && !traits.isProcess && !found.isWatched) {
    // Shrinking cannot trade one shape for another, and a single fork often shows the same fault.
    const single = await searchAtRandom(1, runs)
    if (single && single.scenario.steps.length < found.scenario.steps.length) found = single
  }
  return found && { ...found, hasRunOut }
}

/** Plays one given story. An indexer that needs a later block is not compared where it has none. */
export async function playGiven(
  scenario: Scenario,
  settings: Settings,
  coverage: Coverage,
): Promise<Failure | undefined> {
  const onStep = (phase: 'fresh' | 'forks'): void =>
    settings.onProgress?.({ phase, run: 1, runs: 1 })
  const failure = await playHistory(scenario, settings, coverage, onStep)
  if (failure?.afterLaterBlock === 'right') {
    settings.observed.isLate = true
    const at = failure.scenario.steps.length - 1
    const cues = cuesOf(scenario).map((own, index) =>
      index > at ? own : own.filter((cue) => cue !== 'compare'),
    )
    if (!cues.flat().includes('compare')) return undefined
    const steps = scenario.steps.map((step, index) => ({
      ...step,
      note: noteOf(cues[index] ?? []),
    }))
    return playGiven({ ...scenario, steps }, settings, coverage)
  }
  const opinion = failure?.isWatched ? await secondOpinion(failure, settings) : failure
  return opinion === 'too soon' ? playGiven(scenario, settings, coverage) : opinion
}
