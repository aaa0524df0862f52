import { membersOf, withLogIndex } from '../core/batch.js'
import { callReducer, reducerSeam } from '../core/callReducer.js'
import { describe } from '../core/checks.js'
import { messageOf } from '../core/errors.js'
import { type Action, BLOCK_ACTION } from '../core/types.js'
import type { Refuse } from './transactions.js'
import type { Contract, ContractBlock } from './types.js'

type AnyContract = Contract | undefined

/**
 * How far a contract has got in a block. Every block of the tree keeps its own state, so a
 * transaction is judged against its own branch. States never change, so a refusal undoes nothing.
 */
export interface Progress {
  readonly state: unknown
  /** Of the next action. */
  readonly logIndex: number
}

/** A miner knows no more than these, so a validator must not show more. */
export const asContractBlock = ({
  number,
  parentHash,
  timestamp,
  miner,
}: ContractBlock): ContractBlock => Object.freeze({ number, parentHash, timestamp, miner })

/** Runs one transaction. If the contract throws on any member of a batch, all of it is refused. */
export function runTransaction(
  contract: AnyContract,
  before: Progress,
  transaction: Action,
  block: ContractBlock,
  refuse: Refuse,
): Progress {
  if (!contract) return before
  let { state, logIndex } = before
  for (const action of membersOf(transaction))
    state = call(contract, state, withLogIndex(action, logIndex++), block, refuse)
  return { state, logIndex }
}

/** The state at the end of a block, which is where a mining reward would be paid. */
export function endBlock(
  contract: AnyContract,
  state: unknown,
  block: ContractBlock,
  refuse: Refuse,
): unknown {
  const onBlock = reducerSeam.find(contract)?.endBlock as Contract | undefined
  return onBlock ? call(onBlock, state, BLOCK_ACTION, block, refuse) : state
}

/** The state after a whole block. */
export function runBlock(
  contract: AnyContract,
  state: unknown,
  transactions: readonly Action[],
  block: ContractBlock,
  refuse: Refuse,
): unknown {
  let progress: Progress = { state, logIndex: 0 }
  for (const transaction of transactions)
    progress = runTransaction(contract, progress, transaction, block, refuse)
  return endBlock(contract, progress.state, block, refuse)
}

function call(
  reducer: Contract,
  state: unknown,
  action: Action,
  block: ContractBlock,
  refuse: Refuse,
): unknown {
  try {
    return callReducer(reducer, state, action, asContractBlock(block))
  } catch (cause) {
    const problem = `the contract refused ${describe(action.type)}: ${messageOf(cause)}`
    return refuse('contract', problem, { cause })
  }
}
