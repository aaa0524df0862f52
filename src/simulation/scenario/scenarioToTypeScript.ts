import { fromTagged } from '../../core/documents.js'
import { oneLine } from '../../core/text.js'
import { checkScenario } from './checkScenario.js'
import { Code, literal, member } from './literal.js'
import { firstNodeOf, networkOptionsOf } from './stage.js'
import { actionListsOf, GENESIS } from './steps.js'
import type { Scenario, ScenarioAction, ScenarioStep } from './types.js'

/** Names that a story may use, but that the printed program cannot declare. */
const RESERVED =
  'arguments await break case catch chain class const continue createChain createNetwork debugger ' +
  'default delete do else enum eval export extends false finally for function if implements import ' +
  'in instanceof interface let missing network new null package private proofOfStake proofOfWork protected ' +
  'public return static super switch this throw true try typeof Uint8Array undefined var void while ' +
  'with yield'

/** Unlike a `!`, this satisfies `noUncheckedIndexedAccess` and leaves the program plain JavaScript. */
const MISSING = "const missing = () => { throw new Error('the story has taken another course') }"

/**
 * Prints a scenario as a program that makes the same calls, ready to paste into a test.
 *
 * @example
 * console.log(scenarioToTypeScript(scenarios.sameHeight))
 */
export function scenarioToTypeScript(scenario: Scenario): string {
  checkScenario(scenario)
  const reserved = new Set(RESERVED.split(' '))
  // No name of a story starts with an underscore.
  const variable = (name: string): string => (reserved.has(name) ? `_${name}` : name)
  /** The expression for each transaction that has a name. */
  const transactions = new Map<string, string>()

  /** The blocks whose hashes a step needs. */
  const pointedAt = new Set(
    scenario.steps.map((step) =>
      step.do === 'mine' ? step.parent : step.do === 'setHead' ? step.block : undefined,
    ),
  )
  let needsMissing = false

  const nodeOf = (name: string): string => `network.nodes${member(name)}`
  function chainOf(node = scenario.network && firstNodeOf(scenario.network)): string {
    return node === undefined ? 'chain' : `${nodeOf(node)}.chain`
  }

  function hashOf(block: string): Code {
    return new Code(block.startsWith('0x') ? literal(block) : `${variable(block)}.hash`)
  }

  function actionOf(item: ScenarioAction | string): unknown {
    if (typeof item === 'string') return new Code(transactions.get(item) as string)
    return { ...item, as: undefined, payload: fromTagged(item.payload) }
  }

  const referenced = new Set<unknown>([
    ...scenario.steps.flatMap(actionListsOf).flat(),
    ...scenario.steps.map((step) => step.do === 'drop' && step.transaction),
  ])

  /** The variable for what a step returns: one of its own if that is all that a later step needs. */
  function declare(step: ScenarioStep, position: number): string {
    if (step.do === 'submit') {
      const as = typeof step.action === 'string' ? undefined : step.action.as
      if (as) transactions.set(as, variable(as))
      return as ? `const ${variable(as)} = ` : ''
    }
    const given = 'as' in step ? [step.as ?? []].flat() : []
    const names = given.map(variable)
    const isRead = given.map((name) => pointedAt.has(name))
    for (const [index, list] of actionListsOf(step).entries()) {
      for (const [place, item] of list.entries()) {
        if (typeof item === 'string' || !item.as || !referenced.has(item.as)) continue
        names[index] ??= `_block${position}_${index}`
        transactions.set(item.as, `${names[index]}.actions[${place}] ?? missing()`)
        isRead[index] = needsMissing = true
      }
    }
    if (names.length === 0) return ''
    if (step.do !== 'reorg') return `const ${names[0]} = `
    needsMissing ||= isRead.includes(true)
    const targets = names.map((name, index) => (isRead[index] ? `${name} = missing()` : name))
    return `const { applied: [${targets.join(', ')}] } = `
  }

  function statementOf(step: ScenarioStep, position: number): string {
    const left = declare(step, position)
    const call = (...args: unknown[]): string => `${step.do}(${args.map(literal).join(', ')})`
    const chain = chainOf('node' in step ? step.node : undefined)
    switch (step.do) {
      case 'mine': {
        const { actions, parent, miner, timestamp } = step
        const args = [
          actions?.map(actionOf),
          { parent: parent && hashOf(parent), miner, timestamp },
        ]
        const count = literal(args[1]) !== '{}' ? 2 : actions ? 1 : 0
        return `${left}${chain}.${call(...args.slice(0, count))}`
      }
      case 'submit':
        return `${left}${chain}.${call(actionOf(step.action))}`
      case 'reorg':
        return `${left}${chain}.${call({ depth: step.depth, blocks: step.blocks?.map((list) => list.map(actionOf)), timestamps: step.timestamps, miner: step.miner })}`
      case 'drop': {
        const named = transactions.get(step.transaction)
        const hash = named && new Code(`${named.includes(' ') ? `(${named})` : named}.hash`)
        return `${chain}.${call(hash ?? step.transaction)}`
      }
      case 'setHead':
        return `${chain}.${call(hashOf(step.block))}`
      case 'addBlock': {
        const block = literal(fromTagged(step.block))
        return step.as
          ? `${left}${block}\n${chain}.addBlock(${variable(step.as)})`
          : `${chain}.addBlock(${block})`
      }
      case 'partition':
        return `network.${call(step.groups)}`
      case 'heal':
      case 'settle':
        return `network.${call()}`
      case 'run':
        return `network.${call(step.seconds)}`
      case 'setLatency':
        return `network.${call(step.latency)}`
      case 'setHashPower':
        return `${nodeOf(step.node)}.${call(step.hashPower)}`
      default:
        return `${nodeOf(step.node)}.${call()}`
    }
  }

  const statements = scenario.steps.flatMap((step, index) => [
    ...comment(step.note),
    statementOf(step, index + 1),
  ])
  const helpers = [
    ...(pointedAt.has(GENESIS) ? [`const ${GENESIS} = ${chainOf()}.getLastBlock()`] : []),
    ...(needsMissing ? [MISSING] : []),
  ]
  return [...setUp(scenario), ...helpers, '', ...statements, ''].join('\n')
}

function setUp({ title, seed, difficulty, consensus, network }: Scenario): string[] {
  const create = network ? 'createNetwork' : 'createChain'
  const rules =
    consensus &&
    new Code(`${consensus.name}(${literal(fromTagged({ ...consensus, name: undefined }))})`)
  const options = literal({
    seed,
    difficulty,
    consensus: rules,
    ...(network && networkOptionsOf(network)),
  })
  return [
    `import { ${[create, ...(consensus ? [consensus.name] : [])].join(', ')} } from 'chainfold'`,
    '',
    ...comment(title),
    `const ${network ? 'network' : 'chain'} = ${create}(${options === '{}' ? '' : options})`,
  ]
}

const comment = (text: string | undefined): string[] => (text ? [`// ${oneLine(text)}`] : [])
