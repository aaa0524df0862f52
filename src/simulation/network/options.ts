import {
  type ChainRules,
  type Consensus,
  FIELD_RULES,
  MAX_MINER_LENGTH,
  RULE_OPTIONS,
  readChainOptions,
  readRules,
} from '../../chain/surface.js'
import { check, checkOptions, describe, isPlainObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import type { Latency, NetworkNodeOptions, NetworkOptions } from './types.js'

/** Every node sends heartbeats to every other, so the work grows with the square of this. */
const MAX_NODES = 1000
const MIN_BLOCK_TIME = 0.001
/** About 30 years. The clock stays exact for nine times as long. */
const MAX_SECONDS = 1_000_000_000
/** Every node keeps a copy of every block, so a longer run would end only when memory does. */
const MAX_COPIES_PER_RUN = 2_000_000

export interface NodeSettings extends Required<Omit<NetworkNodeOptions, keyof ChainRules>> {
  readonly rules: ChainRules
}

export interface NetworkSettings
  extends Required<Omit<NetworkOptions, keyof ChainRules | 'difficulty' | 'nodes' | 'reducers'>> {
  readonly nodes: ReadonlyMap<string, NodeSettings>
  /** Whether some node has a rule of its own. */
  readonly mayDisagree: boolean
}

export function readNetworkOptions(options: NetworkOptions): NetworkSettings {
  checkOptions('createNetwork', options, [
    'nodes',
    'seed',
    'reducers',
    'blockTime',
    'latency',
    'loss',
    'difficulty',
    'consensus',
    ...RULE_OPTIONS,
    'finality',
  ])
  const { seed, consensus } = readChainOptions({
    seed: options.seed,
    difficulty: options.difficulty,
    consensus: options.consensus,
  })
  const {
    blockTime = blockTimeOf(consensus),
    latency = 0.1,
    loss = 0,
    finality = Infinity,
  } = options

  const isBlockTime = isSeconds(blockTime) && blockTime >= MIN_BLOCK_TIME
  check(isBlockTime, 'blockTime', `seconds, from ${MIN_BLOCK_TIME} to ${MAX_SECONDS}`, blockTime)
  // Slots and retargeting would each pull towards a pace of their own.
  if (
    (consensus.slots || rulesOf(consensus).retargetEvery) &&
    blockTime !== blockTimeOf(consensus)
  ) {
    throw new UsageError('this consensus sets the pace, so give `blockTime` to the consensus.')
  }
  check(
    typeof loss === 'number' && loss >= 0 && loss < 1,
    'loss',
    'a share from 0 to below 1, like 0.05',
    loss,
  )
  const nodes = readNodes(options, consensus)
  const mayDisagree = Object.values(options.nodes).some(
    (node) => Object.keys(ownRulesOf(node)).length > 0,
  )
  return {
    nodes,
    mayDisagree,
    seed,
    blockTime,
    latency: readLatency(latency),
    loss,
    consensus,
    finality,
  }
}

const ownRulesOf = (node: ChainRules): ChainRules =>
  Object.fromEntries(Object.entries(readRules(node)).filter(([, rule]) => rule !== undefined))

/** What the built-in kinds of consensus say of themselves. */
const rulesOf = ({
  rules,
}: Consensus): { blockTime?: number; retargetEvery?: number; stakes?: Record<string, bigint> } =>
  rules ?? {}

const blockTimeOf = (consensus: Consensus): number =>
  consensus.slots?.seconds ?? rulesOf(consensus).blockTime ?? 12

function readNodes(options: NetworkOptions, consensus: Consensus): NetworkSettings['nodes'] {
  const { nodes } = options
  const shared = readRules(options)
  check(isPlainObject(nodes), 'nodes', 'an object like { alice: { hashPower: 1 } }', nodes)
  // Sorted, so that the history does not depend on the order that they were written in.
  const names = Object.keys(nodes).sort()
  check(
    names.length > 0 && names.length <= MAX_NODES,
    'the number of nodes',
    `from 1 to ${MAX_NODES}`,
    names.length,
  )

  const settings = names.map((name): [string, NodeSettings] => {
    check(
      name.length <= MAX_MINER_LENGTH,
      "a node's name",
      `at most ${MAX_MINER_LENGTH} characters`,
      name,
    )
    const node = nodes[name] as NetworkNodeOptions
    checkOptions(`node ${describe(name)}`, node, [
      'hashPower',
      'middleware',
      'miner',
      'reducers',
      ...RULE_OPTIONS,
    ])
    if (node.hashPower !== undefined) checkHashPower(name, node.hashPower, consensus)
    const { hashPower = 1, middleware = [], miner = name, reducers = options.reducers ?? {} } = node
    const [isMiner, expectedMiner] = FIELD_RULES.miner
    check(isMiner(miner), `the miner of ${describe(name)}`, expectedMiner, miner)
    check(Array.isArray(middleware), 'middleware', 'an array of functions', middleware)
    return [
      name,
      { hashPower, middleware, miner, reducers, rules: { ...shared, ...ownRulesOf(node) } },
    ]
  })
  if (settings.every(([, { hashPower }]) => hashPower === 0)) {
    throw new UsageError('no node has any hash power. Give at least one a `hashPower` above 0.')
  }
  const { stakes } = rulesOf(consensus)
  if (stakes && !settings.some(([, { miner }]) => Object.hasOwn(stakes, miner) && stakes[miner])) {
    throw new UsageError(
      `no node has any stake. Name one after a validator: ${listNames(Object.keys(stakes))}.`,
    )
  }
  return new Map(settings)
}

export function checkHashPower(name: string, hashPower: number, { slots }: Consensus): void {
  if (slots)
    throw new UsageError(
      'under proof of stake, stakes decide who makes blocks, and a node has no `hashPower`.',
    )
  const isPower = typeof hashPower === 'number' && hashPower >= 0 && hashPower <= 1e300
  check(isPower, `the hashPower of ${describe(name)}`, 'a number, 0 or more', hashPower)
}

export function readLatency(latency: Latency): Latency {
  if (isSeconds(latency)) return latency
  const isPair = Array.isArray(latency) && latency.length === 2
  check(isPair, 'latency', 'seconds, 0 or more, or a pair like [0.1, 2]', latency)
  const [min, max] = latency as readonly [number, number]
  check(isSeconds(min), 'the shortest latency', 'seconds, 0 or more', min)
  check(isSeconds(max) && max >= min, 'the longest latency', `seconds, ${min} or more`, max)
  return Object.freeze([min, max] as const)
}

/** The longest that one call may run so many nodes, when blocks come `pace` seconds apart. */
export const longestRun = (pace: number, nodeCount: number): number =>
  Math.min(MAX_SECONDS, (MAX_COPIES_PER_RUN * pace) / nodeCount)

export function checkDuration(name: string, seconds: number, max: number): void {
  check(
    isSeconds(seconds) && seconds <= max,
    name,
    `seconds, from 0 to ${max} for this network`,
    seconds,
  )
}

/** Checks a partition, and copies it. */
export function readGroups(
  groups: readonly (readonly string[])[],
  names: readonly string[],
): string[][] {
  const expected = "an array of names, as in [['a'], ['b', 'c']]"
  for (const group of Array.isArray(groups) ? groups : [groups])
    check(Array.isArray(group), 'each group', expected, group)
  check(groups.length > 0, 'the number of groups', '1 or more', groups.length)
  const placed = new Set<string>()
  for (const name of groups.flat()) {
    check(names.includes(name), 'each name in a partition', `one of ${listNames(names)}`, name)
    if (placed.has(name))
      throw new UsageError(
        `${describe(name)} stands twice in the partition. A node is in one group.`,
      )
    placed.add(name)
  }
  return groups.map((group) => [...group])
}

export const listNames = (names: readonly string[]): string =>
  names.slice(0, 10).map(describe).join(', ')

const isSeconds = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value <= MAX_SECONDS
