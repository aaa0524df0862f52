import type { ContractBlock, Progress } from '../../../chain/surface.js'
import type { Action, Transaction } from '../../../core/types.js'
import type { Hex } from '../../hex.js'
import type { Task } from './task.js'

export interface Message {
  readonly from: Hex
  readonly to: Hex
  readonly data: Hex
  readonly value: bigint
}

/** Where a call runs. */
export interface Context {
  readonly block: ContractBlock
  readonly progress: Progress
  readonly transaction: Pick<Transaction, 'hash' | 'from' | 'nonce'>
  /** How many multicalls are around it. */
  readonly depth?: number
  /** The user's handlers. They may be async, so only an `eth_call` has them. */
  readonly handlers?: {
    call?(message: Message): Promise<Hex>
    getBalance?(address: Hex): Promise<bigint>
  }
}

export interface Result {
  readonly output: Hex
  readonly actions: readonly Action[]
  readonly progress: Progress
}

/** Throws `Revert` for a call that fails, and any other error for a fault in the user's set-up. */
export type Execute = (message: Message, context: Context) => Task<Result>
