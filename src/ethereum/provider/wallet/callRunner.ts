import type { CallRunner } from '../../../chain/surface.js'
import type { CallOutcome } from '../../../core/batch.js'
import type { Transaction } from '../../../core/types.js'
import type { Hex } from '../../hex.js'
import type { ContractIndex } from '../contracts/contractIndex.js'
import type { Context, Execute, Message, Result } from '../contracts/message.js'
import { MULTICALL } from '../contracts/multicall.js'
import { Revert } from '../contracts/Revert.js'
import type { Nonces } from '../nonces.js'
import { requestOf, type WalletRequest } from './request.js'

/** What the chain asks about a wallet's transaction while it mines. */
export const createCallRunner = (
  contracts: ContractIndex,
  execute: Execute,
  nonces: Nonces,
): CallRunner => ({
  isDue: ({ from, nonce }, site) => nonce === nonces.at(site, from as Hex),
  run(call: Transaction, { block, progress }) {
    const { hash, from, nonce } = call
    const message = messageOf(from as Hex, requestOf(call) as WalletRequest)
    const isOurs =
      message.to === MULTICALL ? contracts.hasAnyFunctions : contracts.hasFunctions(message.to)
    const context = { block, progress, transaction: { hash, from, nonce } }
    return isOurs ? outcomeOf(execute, message, context) : undefined
  },
})

export const messageOf = (from: Hex, { to, input, value }: WalletRequest): Message => ({
  from,
  to,
  data: input,
  value: BigInt(value),
})

/** With no `handlers` in its context, a call never waits, and so ends in its first step. */
export const executeNow = (execute: Execute, message: Message, context: Context): Result =>
  execute(message, context).next().value as Result

export function outcomeOf(execute: Execute, message: Message, context: Context): CallOutcome {
  try {
    return { actions: executeNow(execute, message, context).actions }
  } catch (error) {
    if (!(error instanceof Revert)) throw error
    return { actions: [], revertReason: error.reason }
  }
}
