import type { Block, Chain } from '../../chain/surface.js'
import { check, isPlainObject } from '../../core/checks.js'
import { fromTagged } from '../../core/documents.js'
import type { Action, Transaction } from '../../core/types.js'
import { labelOf, wordFor } from '../diagram/drawTree.js'
import { actionListsOf, GENESIS } from './steps.js'
import type { Scenario, ScenarioAction, ScenarioStep } from './types.js'
import type { Outcome } from './watchCall.js'

/** Who is who in a story: the block or transaction behind each name. */
export interface Cast {
  readonly blocks: Readonly<Record<string, Block>>
  readonly transactions: Readonly<Record<string, Transaction>>
  hashOf(nameOrHash: string): string
  actionOf(item: ScenarioAction | string): Action
  /** Gives what a step made the names that the step has for them. */
  name(step: ScenarioStep, outcome: Outcome): void
  label(block: Block): string
}

export function createCast(
  { steps }: Scenario,
  chain: Chain,
  substitutes: Readonly<Record<string, Action>>,
): Cast {
  checkSubstitutes(steps, substitutes)
  const blocks: Record<string, Block> = Object.create(null)
  const transactions: Record<string, Transaction> = Object.create(null)
  const namesByHash = new Map<string, string>()

  function give<T extends { hash: string }>(
    named: Record<string, T>,
    name?: string,
    thing?: T,
  ): void {
    if (!name || !thing) return
    named[name] = thing
    namesByHash.set(thing.hash, name)
  }
  give(blocks, GENESIS, chain.getBlock(0))

  function name(step: ScenarioStep, outcome: Outcome): void {
    // A side branch that wins brings older blocks with it, so the new one is the last.
    const made = step.do === 'mine' ? outcome.blocks.slice(-1) : outcome.blocks
    if (step.do === 'mine') give(blocks, step.as, made[0])
    if (step.do === 'addBlock') give(blocks, step.as, fromTagged(step.block) as Block)
    if (step.do === 'reorg')
      for (const [index, as] of (step.as ?? []).entries()) give(blocks, as, made[index])

    for (const [index, list] of actionListsOf(step).entries()) {
      const actions = made[index]?.actions ?? outcome.transactions
      for (const [place, item] of list.entries())
        if (typeof item !== 'string') give(transactions, item.as, actions[place])
    }
  }

  function actionOf(item: ScenarioAction | string): Action {
    if (typeof item === 'string') return transactions[item] as Transaction
    const { as, ...action } = item
    // The sender and nonce stay, because they are what makes one transaction replace another.
    if (as && Object.hasOwn(substitutes, as))
      return { from: action.from, nonce: action.nonce, ...(substitutes[as] as Action) }
    return { ...action, payload: fromTagged(action.payload) }
  }

  return {
    blocks,
    transactions,
    hashOf: (nameOrHash) => (blocks[nameOrHash] ?? transactions[nameOrHash])?.hash ?? nameOrHash,
    actionOf,
    name,
    label: (block) =>
      labelOf(
        block,
        namesByHash.get(block.hash) ?? block.hash.slice(0, 10),
        block.actions.map((action) => namesByHash.get(action.hash) ?? wordFor(action)),
      ),
  }
}

function checkSubstitutes(
  steps: Scenario['steps'],
  substitutes: Readonly<Record<string, Action>>,
): void {
  check(
    isPlainObject(substitutes),
    'actions',
    'an object like { x: { type, payload } }',
    substitutes,
  )
  const names = steps
    .flatMap(actionListsOf)
    .flat()
    .flatMap((item) => (typeof item === 'string' ? [] : (item.as ?? [])))
  for (const [name, action] of Object.entries(substitutes)) {
    check(
      names.includes(name),
      'each key of `actions`',
      `a name in the story (${names.slice(0, 10).join(', ')})`,
      name,
    )
    check(isPlainObject(action), `actions.${name}`, 'an object like { type, payload }', action)
  }
}
