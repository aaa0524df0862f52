import {
  type Block,
  type Chain,
  type ChainOptions,
  RULE_OPTIONS,
  readChainOptions,
} from '../../chain/surface.js'
import { checkOptions } from '../../core/checks.js'
import type { Reducers } from '../../store/surface.js'
import type { Network, NetworkEvent } from '../network/types.js'
import { checkScenario, VERSION } from './checkScenario.js'
import { recordCalls, type Write } from './recordCalls.js'
import { createScript, toTagged } from './script.js'
import { createStage, type StageOptions } from './stage.js'
import type { Scenario, ScenarioNetwork, ScenarioStep, Stage } from './types.js'
import { type Outcome, watchCall } from './watchCall.js'

/** The options of `createRecording`. */
export interface RecordingOptions<R extends Reducers = Reducers>
  extends ChainOptions,
    StageOptions<R> {
  title?: string
  network?: ScenarioNetwork
}

/** A chain or a network that notes what is done to it. */
export interface Recording<R extends Reducers = Reducers> extends Stage<R> {
  /** The story so far. `JSON.stringify` saves it. */
  getScenario(): Scenario
}

type Entry = { write: Write; outcome?: Outcome }

const NOTHING: Outcome = { blocks: [], transactions: [] }

/**
 * Creates a chain, or a network, whose calls can be saved as a scenario.
 *
 * @example
 * const recording = createRecording()
 * recording.chain.mine()
 * JSON.stringify(recording.getScenario())
 */
export function createRecording<R extends Reducers, Name extends string>(
  options: RecordingOptions<R> & { network: { nodes: Record<Name, object> } },
): Omit<Recording<R>, 'network'> & { readonly network: Network<R, Name> }
export function createRecording<R extends Reducers>(options?: RecordingOptions<R>): Recording<R>
export function createRecording<R extends Reducers>(
  options: RecordingOptions<R> = {},
): Recording<R> {
  checkOptions('createRecording', options, [
    'title',
    'seed',
    'difficulty',
    'consensus',
    ...RULE_OPTIONS,
    'network',
    'reducers',
  ])
  const heading = headingOf(options)
  const stage = createStage(heading, options, (chain, node) => recordCalls(chain, node, record))
  const { network } = stage
  const entries: Entry[] = []
  let recordedTime = 0

  function addStep(step: ScenarioStep): void {
    entries.push({ write: () => step, outcome: NOTHING })
  }

  /** However the network was run, the story needs only the time between two other steps. */
  function timePassed(): ScenarioStep[] {
    const seconds = Number(((network?.getTime() ?? 0) - recordedTime).toFixed(6))
    return seconds > 0 ? [{ do: 'run', seconds }] : []
  }
  function noteTime(): void {
    timePassed().forEach(addStep)
    recordedTime = network?.getTime() ?? 0
  }

  function record<Result>(chain: Chain, call: () => Result, write: Write): Result {
    noteTime()
    // It takes its place first, because a listener may make calls of its own before it returns.
    const entry: Entry = { write }
    entries.push(entry)
    return watchCall(chain, call, (outcome) => {
      entry.outcome = outcome
    })
  }

  network?.subscribe((event) => {
    const step = stepOf(event)
    if (!step) return
    noteTime()
    addStep(step)
  })

  return {
    ...stage,
    getScenario() {
      const script = createScript(stage.chain.getBlock(0) as Block)
      const steps = entries.flatMap(({ write, outcome }) =>
        outcome ? [write(script, outcome)] : [],
      )
      // A copy, without the fields that are undefined.
      return JSON.parse(JSON.stringify({ ...heading, steps: [...steps, ...timePassed()] }))
    },
  }
}

function headingOf({ title, seed, difficulty, consensus, network }: RecordingOptions): Scenario {
  const { rules } = readChainOptions({ seed, difficulty, consensus }).consensus
  const heading = {
    version: VERSION,
    title,
    seed,
    difficulty,
    consensus: consensus && toTagged(rules),
    network,
    steps: [],
  }
  checkScenario(heading)
  return JSON.parse(JSON.stringify(heading))
}

function stepOf(event: NetworkEvent): ScenarioStep | undefined {
  switch (event.type) {
    case 'partition':
      return { do: 'partition', groups: event.groups }
    case 'heal':
      return { do: 'heal' }
    case 'withhold':
    case 'publish':
      return { do: event.type, node: event.node }
    case 'hashPower':
      return { do: 'setHashPower', node: event.node, hashPower: event.hashPower }
    case 'latency':
      return { do: 'setLatency', latency: event.latency }
    default:
      return undefined
  }
}
