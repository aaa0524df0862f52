import type { Block, Chain } from '../../chain/surface.js'
import { UsageError } from '../../core/errors.js'
import { oneLine, printable } from '../../core/text.js'
import type { HeadChange } from '../../core/types.js'
import {
  createReplay,
  type Replay,
  type Scenario,
  type ScenarioStep,
  scenarios,
  scenarioToTypeScript,
} from '../../simulation/surface.js'
import type { Command } from '../commandLine/command.js'
import { loadScenario } from '../commandLine/loadScenario.js'

const MAX_BLOCKS_SHOWN = 8

const FORMATS: Record<string, (scenario: Scenario) => void> = {
  text: narrate,
  mermaid(scenario) {
    const replay = createReplay(scenario)
    replay.finish()
    console.log(replay.draw({ format: 'mermaid' }))
  },
  typescript: (scenario) => console.log(printable(scenarioToTypeScript(scenario).trimEnd())),
  json: (scenario) => console.log(printable(JSON.stringify(scenario, null, 2))),
}

export const run: Command = {
  summary: 'Play a fork story, and draw its block tree',
  usage: '<scenario> [flags]',
  example: 'sameHeight --format mermaid',
  help: `
The scenario is a JSON file, - for standard input, or a ready-made story:
  ${Object.keys(scenarios).join(', ')}

Flags:
  --format <format>       text (the default) or mermaid. typescript and json print the story`,
  arguments: ['a scenario'],
  flags: { format: { type: 'string', default: 'text' } },

  async run([name], { format }) {
    const print = new Map(Object.entries(FORMATS)).get(format as string)
    if (!print) throw new UsageError(`--format must be one of ${Object.keys(FORMATS).join(', ')}.`)
    print(await loadScenario(name as string))
  },
}

/** Prints each step with what it did to each head, and then the tree. */
function narrate(scenario: Scenario): void {
  const replay = createReplay(scenario)
  const chains: [string, Chain][] = replay.network
    ? Object.entries(replay.network.nodes).map(([name, { chain }]) => [`${name}: `, chain])
    : [['', replay.chain]]
  const changes = chains.map(([prefix, chain]) => {
    const heard: HeadChange<Block>[] = []
    chain.subscribe((change) => heard.push(change))
    return { prefix, heard }
  })

  if (scenario.title) console.log(`${oneLine(scenario.title)}\n`)
  for (const [index, step] of scenario.steps.entries()) {
    replay.step()
    console.log(oneLine(`${index + 1}. ${describeStep(step)}`))
    for (const { prefix, heard } of changes) {
      const text = describeChanges(heard.splice(0), replay)
      if (text) console.log(oneLine(`     ${prefix}${text}`))
    }
  }
  console.log(`\n${replay.draw()}`)
  for (const [prefix, chain] of chains) {
    const pending = chain.getPending().length
    if (pending > 0) console.log(oneLine(`${prefix}${pending} pending`))
  }
}

function describeStep(step: ScenarioStep): string {
  const words: unknown[] = [step.do]
  if (step.do === 'submit')
    words.push(typeof step.action === 'string' ? step.action : (step.action.as ?? step.action.type))
  if (step.do === 'mine' || step.do === 'addBlock') words.push(step.as)
  if (step.do === 'mine' && step.parent) words.push('on', step.parent)
  if (step.do === 'reorg') words.push('of depth', step.depth)
  if (step.do === 'drop') words.push(step.transaction)
  if (step.do === 'setHead') words.push(step.block)
  if (step.do === 'partition') words.push(step.groups.map((group) => group.join(', ')).join(' | '))
  if (step.do === 'run') words.push(step.seconds, 's')
  if (step.do === 'setHashPower') words.push(step.hashPower)
  if (step.do === 'setLatency') words.push([step.latency].flat().join(' to '), 's')
  if ('node' in step) words.push('at', step.node)
  if (step.note) words.push(`(${step.note})`)
  return words.filter((word) => word !== undefined).join(' ')
}

function describeChanges(changes: readonly HeadChange<Block>[], { label }: Replay): string {
  const list = (verb: string, blocks: readonly Block[]): string[] => {
    if (blocks.length === 0) return []
    return [
      `${verb} ${blocks.length > MAX_BLOCKS_SHOWN ? `${blocks.length} blocks` : blocks.map(label).join(', ')}`,
    ]
  }
  const reverted = changes.flatMap((change) => change.reverted)
  const applied = changes.flatMap((change) => change.applied)
  return [...list('reverts', reverted), ...list('applies', applied)].join('; ')
}
