import { type Block, type Chain, checkChain, RULE_OPTIONS } from '../../chain/surface.js'
import { check, checkOptions } from '../../core/checks.js'
import { fromTagged } from '../../core/documents.js'
import { InvalidActionError, InvalidBlockError, UsageError } from '../../core/errors.js'
import type { Action, Transaction } from '../../core/types.js'
import type { Reducers } from '../../store/surface.js'
import { type DrawOptions, drawTree } from '../diagram/drawTree.js'
import type { NetworkNode } from '../network/types.js'
import { createCast } from './cast.js'
import { checkScenario } from './checkScenario.js'
import { ScenarioError } from './ScenarioError.js'
import { createStage, type StageOptions } from './stage.js'
import type { Scenario, ScenarioStep, Stage } from './types.js'
import { watchCall } from './watchCall.js'

/** The options of `createReplay`. */
export interface ReplayOptions<R extends Reducers = Reducers> extends StageOptions<R> {
  /** Your own actions, in place of those that the story gives these names. */
  actions?: Readonly<Record<string, Action>>
  /** A chain of your own to play on, with its own seed and rules. Default: a new one. */
  chain?: Chain
}

/** A story on its stage. Nothing has happened until `step` or `finish`. */
export interface Replay<R extends Reducers = Reducers> extends Stage<R> {
  /** The blocks and transactions that the steps so far have named. */
  readonly blocks: Readonly<Record<string, Block>>
  readonly transactions: Readonly<Record<string, Transaction>>
  /** Plays the next step, and returns it. At the end it returns `undefined`. */
  step(): ScenarioStep | undefined
  /** Plays all the steps that are left. */
  finish(): void
  /** Words for a block, with the story's names, like `#2 A2 {x}`. */
  label(block: Block): string
  /** Draws the block tree with the story's names. With a network, `node` says whose. */
  draw(options?: Pick<DrawOptions, 'format'> & { node?: string }): string
}

/**
 * Sets the stage for a scenario, to be played step by step.
 *
 * @example
 * const replay = createReplay(scenarios.sameHeight)
 * const store = createStore({ source: replay.chain, reducers })
 * replay.finish()
 */
export function createReplay<R extends Reducers>(
  scenario: Scenario,
  options: ReplayOptions<R> = {},
): Replay<R> {
  checkOptions('createReplay', options, ['actions', 'chain', ...RULE_OPTIONS, 'reducers'])
  checkScenario(scenario)
  const stage = options.chain ? stageOn(scenario, options) : createStage(scenario, options)
  const { network } = stage as unknown as Stage
  const cast = createCast(scenario, stage.chain, options.actions ?? {})
  let played = 0
  /** Where a `run` step ends, while an error has stopped the clock short of that. */
  let runsUntil: number | undefined

  function nodeOf(name: string): NetworkNode {
    const isNode = network !== undefined && Object.hasOwn(network.nodes, name)
    check(isNode, 'node', "one of the network's nodes", name)
    return network.nodes[name] as NetworkNode
  }
  const chainOf = (name?: string): Chain => (name === undefined ? stage.chain : nodeOf(name).chain)

  function hashOn(chain: Chain, block: string): string {
    const hash = cast.hashOf(block)
    if (chain.getBlock(hash)) return hash
    throw new UsageError(
      `this chain does not have block ${block}. Name a block that has reached it.`,
    )
  }

  function runFor(seconds: number): void {
    const now = network?.getTime() ?? 0
    const left = runsUntil === undefined ? seconds : runsUntil - now
    runsUntil ??= now + seconds
    network?.run(left)
    runsUntil = undefined
  }

  function play(step: ScenarioStep, chain: Chain): unknown {
    switch (step.do) {
      case 'mine': {
        const { actions, parent, miner, timestamp } = step
        return chain.mine(actions?.map(cast.actionOf), {
          parent: parent && hashOn(chain, parent),
          miner,
          timestamp,
        })
      }
      case 'submit':
        return chain.submit(cast.actionOf(step.action))
      case 'reorg':
        return chain.reorg({
          depth: step.depth,
          blocks: step.blocks?.map((list) => list.map(cast.actionOf)),
          timestamps: step.timestamps,
          miner: step.miner,
        })
      case 'drop':
        return chain.drop(cast.hashOf(step.transaction))
      case 'setHead':
        return chain.setHead(hashOn(chain, step.block))
      case 'addBlock':
        return chain.addBlock(fromTagged(step.block) as Block)
      case 'partition':
        return network?.partition(step.groups)
      case 'heal':
      case 'settle':
        return network?.[step.do]()
      case 'run':
        return runFor(step.seconds)
      case 'setLatency':
        return network?.setLatency(step.latency)
      case 'setHashPower':
        return nodeOf(step.node).setHashPower(step.hashPower)
      default:
        return nodeOf(step.node)[step.do]()
    }
  }

  function step(): ScenarioStep | undefined {
    const next = scenario.steps[played]
    if (!next) return undefined
    const position = ++played
    const chain = chainOf('node' in next ? next.node : undefined)
    let hasHadEffect = false
    try {
      watchCall(
        chain,
        () => play(next, chain),
        (outcome) => {
          hasHadEffect = true
          cast.name(next, outcome)
        },
      )
    } catch (cause) {
      // The errors of the user's reducers and listeners are theirs, and pass through as they are.
      const isRefusal = [UsageError, InvalidActionError, InvalidBlockError].some(
        (kind) => cause instanceof kind,
      )
      if (runsUntil !== undefined || (!hasHadEffect && isRefusal)) played--
      if (hasHadEffect || !isRefusal) throw cause
      throw new ScenarioError((cause as Error).message, { step: position, cause })
    }
    return next
  }

  return {
    ...stage,
    blocks: cast.blocks,
    transactions: cast.transactions,
    label: cast.label,
    step,
    finish() {
      while (played < scenario.steps.length) step()
    },
    draw(drawOptions = {}) {
      checkOptions('draw', drawOptions, ['format', 'node'])
      return drawTree(chainOf(drawOptions.node), { format: drawOptions.format, label: cast.label })
    },
  }
}

function stageOn<R extends Reducers>(
  { network }: Scenario,
  { chain, reducers, ...rest }: ReplayOptions<R>,
): Stage<R> {
  checkChain('chain', chain)
  if (network || reducers || RULE_OPTIONS.some((rule) => rest[rule]))
    throw new UsageError(
      '`chain` does not go with a network, a contract, other rules or reducers. Leave it out.',
    )
  return { chain, network: undefined }
}
