import {
  type ChainRules,
  type Consensus,
  createChain,
  type ProofOfStakeOptions,
  proofOfStake,
  proofOfWork,
  readChainOptions,
  readRules,
} from '../../chain/surface.js'
import { check, isPlainObject } from '../../core/checks.js'
import { fromTagged } from '../../core/documents.js'
import type { Reducers } from '../../store/surface.js'
import { createWrappedNetwork } from '../network/createNetwork.js'
import type { Wrap } from '../network/node.js'
import type { NetworkNode } from '../network/types.js'
import type { Scenario, ScenarioNetwork, Stage } from './types.js'

/** About a second for each block. A file must not be able to hold the thread for hours with one. */
const MAX_DIFFICULTY = 20

/** What a story needs that is code, and so cannot be in its JSON. */
export interface StageOptions<R extends Reducers = Reducers> extends ChainRules {
  /** For the stores of a network's nodes. On a single chain, create a store of your own. */
  reducers?: R
}

export function createStage<R extends Reducers>(
  scenario: Omit<Scenario, 'steps'>,
  options: StageOptions<R>,
  wrap: Wrap = (chain) => chain,
): Stage<R> {
  const { reducers } = options
  const rules = { ...rulesOf(scenario), ...readRules(options) }
  if (!scenario.network) {
    check(
      reducers === undefined,
      'reducers',
      'left out when there is no network. Give `chain` to createStore',
      reducers,
    )
    return { chain: wrap(createChain(rules)), network: undefined }
  }
  const network = createWrappedNetwork(
    { ...networkOptionsOf(scenario.network), ...rules, reducers },
    wrap,
  )
  return { chain: (network.nodes[firstNodeOf(scenario.network)] as NetworkNode).chain, network }
}

export const networkOptionsOf = (network: ScenarioNetwork): ScenarioNetwork => ({
  ...network,
  latency: network.latency ?? 0,
})

/** By name, because a tool that saves JSON may reorder its keys. */
export const firstNodeOf = (network: ScenarioNetwork): string =>
  Object.keys(network.nodes).sort()[0] as string

/** A story's seed and consensus, checked. */
export function rulesOf({ seed, difficulty, consensus }: Omit<Scenario, 'steps'>): {
  seed: number | string
  consensus: Consensus
} {
  const rules = readChainOptions({ seed, difficulty, consensus: consensusOf(consensus) })
  const checkDifficulty = (bits = 0): void =>
    check(bits <= MAX_DIFFICULTY, "a scenario's difficulty", `at most ${MAX_DIFFICULTY}`, bits)
  checkDifficulty((rules.consensus.rules as { difficulty?: number }).difficulty)

  // Retargeting can raise it later.
  const prepare: Consensus['prepare'] = (ancestry, request) => {
    const fields = rules.consensus.prepare(ancestry, request)
    checkDifficulty(fields.difficulty)
    return fields
  }
  return { seed: rules.seed, consensus: { ...rules.consensus, prepare } }
}

function consensusOf(data: Scenario['consensus']): Consensus | undefined {
  if (data === undefined) return undefined
  check(
    isPlainObject(data),
    'consensus',
    'an object like { "name": "proofOfWork", "difficulty": 4 }',
    data,
  )
  const { name, ...options } = fromTagged(data) as Record<string, unknown>
  check(
    name === 'proofOfWork' || name === 'proofOfStake',
    "the consensus's name",
    'proofOfWork or proofOfStake',
    name,
  )
  return name === 'proofOfWork'
    ? proofOfWork(options)
    : proofOfStake(options as unknown as ProofOfStakeOptions)
}
