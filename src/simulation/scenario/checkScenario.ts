import { check, isCount, isPlainObject } from '../../core/checks.js'
import { ChainfoldError, UsageError } from '../../core/errors.js'
import { readNetworkOptions } from '../network/options.js'
import { ScenarioError } from './ScenarioError.js'
import { rulesOf } from './stage.js'
import { checkFields, createStepChecker } from './steps.js'
import type { Scenario, ScenarioNetwork } from './types.js'

export const VERSION = 1
const MAX_STEPS = 100_000

/** Throws `ScenarioError` unless the value is a well-formed scenario. */
export function checkScenario(value: unknown): asserts value is Scenario {
  blame(undefined, () => checkHeading(value))
  const { network, steps } = value as Scenario
  const checkStep = createStepChecker(network && Object.keys(network.nodes))
  for (const [index, step] of steps.entries()) blame(index + 1, () => checkStep(step))
}

function checkHeading(scenario: unknown): void {
  check(
    isPlainObject(scenario),
    'a scenario',
    'an object like { "version": 1, "steps": [] }',
    scenario,
  )
  const { version, title = '', network, steps } = scenario
  if (isCount(version) && version > VERSION) {
    throw new UsageError(
      `this scenario has version ${version}, and this chainfold reads up to ${VERSION}. Upgrade chainfold.`,
    )
  }
  check(version === VERSION, 'version', String(VERSION), version)
  checkFields('a scenario', scenario, [
    'version',
    'title',
    'seed',
    'difficulty',
    'consensus',
    'network',
    'steps',
  ])
  check(typeof title === 'string', 'title', 'a string', title)
  check(Array.isArray(steps), 'steps', 'an array', steps)
  check(steps.length <= MAX_STEPS, 'the number of steps', `at most ${MAX_STEPS}`, steps.length)

  const rules = rulesOf(scenario as unknown as Scenario)
  if (network === undefined) return
  check(
    isPlainObject(network),
    'network',
    'an object like { "nodes": { "a": {}, "b": {} } }',
    network,
  )
  checkFields('network', network, ['nodes', 'blockTime', 'latency', 'loss'])
  readNetworkOptions({ ...(network as unknown as ScenarioNetwork), ...rules })
  for (const node of Object.values(network.nodes as object))
    checkFields('a node', node, ['hashPower', 'miner'])
}

function blame(step: number | undefined, attempt: () => void): void {
  try {
    attempt()
  } catch (cause) {
    throw cause instanceof ChainfoldError ? new ScenarioError(cause.message, { step }) : cause
  }
}
