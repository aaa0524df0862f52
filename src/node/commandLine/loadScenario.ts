import { existsSync } from 'node:fs'
import {
  MAX_SCENARIO_BYTES,
  parseScenario,
  type Scenario,
  type ScenarioName,
  scenarios,
} from '../../simulation/surface.js'
import { readUpTo } from './readFile.js'

/** A file, standard input, or a ready-made story. */
export async function loadScenario(name: string): Promise<Scenario> {
  if (Object.hasOwn(scenarios, name) && !existsSync(name)) return scenarios[name as ScenarioName]
  const advice = `Give a JSON file, or one of ${Object.keys(scenarios).join(', ')}.`
  return parseScenario(await readUpTo(name, MAX_SCENARIO_BYTES, advice))
}
