import type { Block } from '../chain/surface.js'
import { createRecording, type Scenario } from '../simulation/surface.js'
import { type Cue, noteOf } from './cues.js'
import { createFitter } from './fitToChain.js'
import type { Fork, History, Items, Move, Timing } from './moves.js'
import { type Settings, winnerOf } from './options.js'

const CUES: Record<Timing, Cue[]> = {
  sync: ['sync'],
  skip: [],
  restart: ['stop', 'sync'],
  kill: ['kill', 'sync'],
  midSync: ['mid-sync', 'sync'],
}

/** The seconds from a rival block to its parent, unless another block of its height has that time. */
const RIVAL_GAP = 7

/** The most blocks that a running process gets at once. Ponder takes 50 for each new head, and then waits for the next. */
export const PROCESS_BURST = 48

export interface Plan {
  readonly scenario: Scenario
  /** For each history, how many steps there are up to its end. */
  readonly ends: readonly number[]
}

/** Fits moves to a chain, and gives the story that they make. No history forks below the end of the one before. */
export function planHistories(histories: readonly History[], settings: Settings): Plan {
  const { contract, maxDepth, graceBlocks, lag, winners, traits } = settings
  const { chain, getScenario } = createRecording({
    seed: histories[0]?.seed,
    difficulty: 0,
    contract,
  })
  const fitToChain = createFitter(chain, settings.draws)
  /** For each step, its cues and the head after it. */
  const steps: { cues: Cue[]; head: Block }[] = []
  const takenTimes = new Set<string>()
  chain.subscribe(({ applied }) => {
    for (const { number, timestamp } of applied) takenTimes.add(`${number} ${timestamp}`)
  })
  let [highest, floor] = [0, 0]
  let hasForked = false
  const height = (): number => chain.getLastBlock().number
  const lowestFork = (): number => Math.max(floor, highest - maxDepth)

  function note(cues: readonly Cue[]): void {
    highest = Math.max(highest, height())
    steps.push({ cues: [...cues], head: chain.getLastBlock() })
  }

  /** `isBeforeFork` keeps its blocks unconfirmed. */
  function endStep(timing: Timing, isBeforeFork = false): void {
    const forkTarget = hasForked && graceBlocks > 0 ? highest + graceBlocks : 0
    note(CUES[timing])
    if (timing === 'skip' || (isBeforeFork && lag > 0)) return
    const target = Math.max(forkTarget, lag > 0 ? highest + lag + 1 : 0)
    while (height() < target) {
      chain.mine([])
      note((traits.isProcess || lag > 0) && height() < target ? [] : ['sync'])
    }
    steps.at(-1)?.cues.push('compare')
    hasForked = false
  }

  function mine(items: Items, timing: Timing, isBeforeFork?: boolean): void {
    chain.mine(fitToChain(0, [items])[0] ?? [])
    endStep(timing, isBeforeFork)
  }

  /** In bursts, as an indexer may only finalise while it follows the head. */
  function grow({ length, items }: Move & { kind: 'grow' }): void {
    const burst = traits.isProcess ? PROCESS_BURST : 16
    for (let index = 1; index <= length; index++) {
      const own = items.filter(
        (_, place) => Math.floor((place * length) / items.length) === index - 1,
      )
      mine(own, index % burst === 0 || index === length ? 'sync' : 'skip')
    }
  }

  function rivalTimes(depth: number, length: number): number[] {
    let { number, timestamp } = chain.getBlock(height() - depth) as Block
    return Array.from({ length }, () => {
      number++
      timestamp += RIVAL_GAP
      while (takenTimes.has(`${number} ${timestamp}`)) timestamp++
      return timestamp
    })
  }

  function fork({ losing, deeper, lead, winning, timing, isRetimed }: Fork): void {
    // A fork in the middle of a sync needs something for that sync to do.
    for (const [index, items] of losing.entries())
      mine(items, index === losing.length - 1 && timing !== 'midSync' ? 'sync' : 'skip', true)
    const depth = Math.min(Math.max(1, losing.length + deeper), height() - lowestFork())
    if (depth <= 0) return
    const length = lead === undefined ? 0 : Math.max(1, depth + lead)
    if (length > 0 && !winners.includes(winnerOf(length - depth))) return
    const timestamps = isRetimed && length > 0 ? rivalTimes(depth, length) : undefined
    const lists = Array.from({ length }, (_, index) => winning[index] ?? [])
    chain.reorg({ depth, blocks: fitToChain(depth, lists, timestamps), timestamps })
    hasForked = true
    endStep(timing)
  }

  function goBack(pick: number, timing: Timing): void {
    const orphans = chain.getOrphans()
    const parents = new Set(orphans.map(({ parentHash }) => parentHash))
    const forkOf = (block: Block): number =>
      chain.getBlock(block.number) === block
        ? block.number
        : forkOf(chain.getBlock(block.parentHash) as Block)
    const tips = orphans
      .filter((block) => !parents.has(block.hash) && forkOf(block) >= lowestFork())
      .filter((block) => winners.includes(winnerOf(block.number - height())))
      .reverse()
    const tip = tips[pick % tips.length]
    if (!tip) return
    chain.setHead(tip.hash)
    hasForked = true
    endStep(timing)
  }

  const ends = histories.map(({ moves }) => {
    for (const move of moves) {
      if (move.kind === 'mine') mine(move.items, move.timing)
      else if (move.kind === 'grow') grow(move)
      else if (move.kind === 'fork') fork(move)
      else goBack(move.pick, move.timing)
    }
    // The last step always counts.
    if (steps.length > 0 && !steps.at(-1)?.cues.includes('compare')) {
      steps.pop()
      endStep('sync')
    }
    floor = height()
    return steps.length
  })

  // For a process, only blocks that win in the end are compared. Then one fresh instance can read them all.
  const cuesAt = ({ cues, head }: (typeof steps)[number]): Cue[] =>
    traits.isProcess && chain.getBlock(head.number) !== head
      ? cues.filter((cue) => cue !== 'compare')
      : cues
  const notes = steps.map((step) => noteOf(cuesAt(step)))
  const scenario = getScenario()
  const noted = scenario.steps.map((step, index) => ({ ...step, note: notes[index] }))
  return { scenario: { ...scenario, steps: noted }, ends }
}
