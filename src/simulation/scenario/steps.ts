import { checkTimestamps, findShapeProblem } from '../../chain/surface.js'
import { check, describe, findUnknownKey, isCount, isPlainObject } from '../../core/checks.js'
import { fromTagged } from '../../core/documents.js'
import { UsageError } from '../../core/errors.js'
import { isHash } from '../../core/hashText.js'
import { listNames, readGroups, readLatency } from '../network/options.js'
import type { ScenarioActions, ScenarioStep } from './types.js'

/** The fields of each step. Those with a question mark may be left out. */
const FIELDS: Record<ScenarioStep['do'], readonly string[]> = {
  mine: ['node?', 'actions?', 'parent?', 'miner?', 'timestamp?', 'as?'],
  submit: ['node?', 'action'],
  reorg: ['node?', 'depth', 'blocks?', 'timestamps?', 'miner?', 'as?'],
  drop: ['node?', 'transaction'],
  setHead: ['node?', 'block'],
  addBlock: ['node?', 'block', 'as?'],
  partition: ['groups'],
  heal: [],
  settle: [],
  run: ['seconds'],
  withhold: ['node'],
  publish: ['node'],
  setHashPower: ['node', 'hashPower'],
  setLatency: ['latency'],
}

const AS_ACTION = 'an action that is a string'

type Step = Record<string, unknown>

/** The name of block 0 in every story. */
export const GENESIS = 'genesis'

/**
 * Makes a function that checks steps in order, and throws `UsageError`. It finds what is wrong
 * without playing anything. What depends on the chain, like a depth past genesis, is left to it.
 */
export function createStepChecker(nodes: readonly string[] | undefined): (step: unknown) => void {
  const names = new Map<string, 'block' | 'transaction'>([[GENESIS, 'block']])
  /** What the step at hand names does not exist until it has been played. */
  const fresh = new Set<unknown>()

  function define(name: unknown, kind: 'block' | 'transaction'): void {
    const isName = typeof name === 'string' && /^[A-Za-z]\w{0,63}$/.test(name)
    check(isName, 'a name', 'a letter, and then at most 63 letters, digits or underscores', name)
    if (names.has(name)) throw new UsageError(`the name ${name} is taken. Choose another.`)
    names.set(name, kind)
    fresh.add(name)
  }

  function checkReference(field: string, name: unknown, kind: 'block' | 'transaction'): void {
    const isKnown =
      (names.get(name as string) === kind && !fresh.has(name)) ||
      (field !== AS_ACTION && isHash(name))
    check(isKnown, field, `the name that \`as\` gave a ${kind} in an earlier step`, name)
  }

  function checkAction(action: unknown): void {
    if (typeof action === 'string') return void checkReference(AS_ACTION, action, 'transaction')
    check(isPlainObject(action), 'an action', 'an object like { "type": "Ping" }', action)
    const { as, ...rest } = action
    const problem = findShapeProblem(rest)
    if (problem) throw new UsageError(problem)
    check(rest.hash === undefined || isHash(rest.hash), 'hash', '0x and 64 hex digits', rest.hash)
    fromTagged(action.payload)
    if (as !== undefined) define(as, 'transaction')
  }

  function listOf(field: string, list: unknown): unknown[] {
    check(Array.isArray(list), field, 'an array', list)
    return Array.from(list)
  }

  function defineNewBlocks(as: unknown, step: Step): void {
    if (step.do !== 'reorg') return void define(as, 'block')
    const count = countNewBlocks(step)
    const list = listOf('`as` of a reorg', as)
    check(
      list.length === count,
      'the number of names in `as`',
      `${count}, one for each new block`,
      list.length,
    )
    for (const name of list) define(name, 'block')
  }

  const checkActions = (field: string, list: unknown): void =>
    listOf(field, list).forEach(checkAction)
  const checkCount = (field: string, value: unknown): void =>
    check(isCount(value), field, 'a whole number, 0 or more', value)
  const checkAmount = (field: string, value: unknown): void =>
    check(Number.isFinite(value) && (value as number) >= 0, field, 'a number, 0 or more', value)

  const checkers: Record<string, (value: unknown, step: Step) => void> = {
    node(name) {
      if (!nodes) throw new UsageError('`node` needs a network. Give the scenario a `network`.')
      check(nodes.includes(name as string), 'node', `one of ${listNames(nodes)}`, name)
    },
    as: defineNewBlocks,
    action: checkAction,
    actions: (list) => checkActions('actions', list),
    blocks(lists) {
      for (const list of listOf('blocks', lists)) checkActions('each of `blocks`', list)
    },
    block(block, step) {
      if (step.do === 'addBlock')
        check(isPlainObject(fromTagged(block)), 'block', 'an object', block)
      else checkReference('block', block, 'block')
    },
    parent: (name) => checkReference('parent', name, 'block'),
    transaction: (name) => checkReference('transaction', name, 'transaction'),
    miner: (miner) => check(typeof miner === 'string', 'miner', 'a string', miner),
    depth: (depth) => checkCount('depth', depth),
    timestamp: (timestamp) => checkCount('timestamp', timestamp),
    timestamps: (list, step) => checkTimestamps(list, countNewBlocks(step)),
    seconds: (seconds) => checkAmount('seconds', seconds),
    hashPower: (hashPower) => checkAmount('hashPower', hashPower),
    groups: (groups) => readGroups(groups as string[][], nodes ?? []),
    latency: (latency) => readLatency(latency as number),
  }

  return (step) => {
    fresh.clear()
    check(isPlainObject(step), 'a step', 'an object like { "do": "mine" }', step)
    const kind = step.do as ScenarioStep['do']
    check(
      typeof kind === 'string' && Object.hasOwn(FIELDS, kind),
      '`do`',
      `one of ${Object.keys(FIELDS).join(', ')}`,
      kind,
    )
    if (!nodes && !FIELDS[kind].includes('node?'))
      throw new UsageError(`${kind} needs a network. Give the scenario a \`network\`.`)
    const fields = FIELDS[kind].map((field) => field.replace('?', ''))
    checkFields(kind, step, ['do', ...fields, 'note'])
    check(step.note === undefined || typeof step.note === 'string', 'note', 'a string', step.note)
    for (const field of fields) {
      if (step[field] !== undefined) checkers[field]?.(step[field], step)
      else if (FIELDS[kind].includes(field)) throw new UsageError(`${kind} needs \`${field}\`.`)
    }
  }
}

const countNewBlocks = ({ blocks, depth }: Step): number =>
  (blocks as unknown[] | undefined)?.length ?? (depth as number) + 1

/** The lists of actions in a step: one for each block that it mines, or one for `submit`. */
export function actionListsOf(step: ScenarioStep): readonly ScenarioActions[] {
  if (step.do === 'submit') return [[step.action]]
  if (step.do === 'mine') return [step.actions ?? []]
  return step.do === 'reorg' ? (step.blocks ?? []) : []
}

export function checkFields(owner: string, object: object, known: readonly string[]): void {
  const unknown = findUnknownKey(object, known)
  if (unknown !== undefined)
    throw new UsageError(`${owner} has no field ${describe(unknown)}. Use ${known.join(', ')}.`)
}
