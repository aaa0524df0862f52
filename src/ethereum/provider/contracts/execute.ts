// What stands in for an EVM: it finds the function that a call names, runs it, and shows what it
// emitted to the chain's contract. It changes nothing. Only mining does.

import {
  asContractBlock,
  type Contract,
  readTransactions,
  refuseAction,
  runTransaction,
} from '../../../chain/surface.js'
import { batch } from '../../../core/batch.js'
import { callReducer } from '../../../core/callReducer.js'
import { isThenable } from '../../../core/checks.js'
import { messageOf, UsageError } from '../../../core/errors.js'
import type { Action, Transaction } from '../../../core/types.js'
import { spellPayload } from '../../abi/spellPayload.js'
import type { Hex } from '../../hex.js'
import type { EventIndex } from '../eventIndex.js'
import type { ContractIndex, Implementation } from './contractIndex.js'
import type { Context, Execute, Message, Result } from './message.js'
import { createMulticall, MULTICALL } from './multicall.js'
import { Revert, readArgs, revertFor } from './Revert.js'
import { answerTo, type Task } from './task.js'

export function createExecute(
  contract: Contract | undefined,
  contracts: ContractIndex,
  emitterOf: EventIndex,
  settings: { chainId: number; baseFee: bigint },
): Execute {
  const multicall = createMulticall(execute, settings)

  /** A chain's state is undefined until its contract has had an action. */
  function initialState(): unknown {
    try {
      return contract && callReducer(contract, undefined, { type: 'chainfold/init' })
    } catch {
      // A plain function may refuse every action that it does not know.
      return undefined
    }
  }

  function* execute(message: Message, context: Context): Task<Result> {
    const { to, data } = message
    const found = contracts.findFunction(to, data)
    if (found?.run) return runFunction(found, message, context)
    if (to === MULTICALL) return yield* multicall(message, context)

    const unchanged = { output: '0x', actions: [], progress: context.progress } as const
    const ask = context.handlers?.call
    if (ask) return { ...unchanged, output: yield* answerTo(ask(message)) }
    // A payment may be to anyone, so a contract that stands for any address does not refuse it.
    const isRefused = data === '0x' ? contracts.isNamed(to) : contracts.isContract(to)
    if (!isRefused) return unchanged
    if (data === '0x' || (!found && contracts.hasFunctions(to))) throw new Revert()
    const name = found?.signature ?? data.slice(0, 10)
    throw new Revert(`there is no EVM, so add ${name} to the \`functions\` of ${to}.`)
  }

  function runFunction(found: Implementation, message: Message, context: Context): Result {
    const { from, to: address, value } = message
    const args = readArgs(found, message)
    const block = asContractBlock(context.block)
    const actions: Action[] = []
    const emit = (...emitted: Action[]): void => {
      for (const member of batch(emitted).payload as Action[]) actions.push(spell(member, address))
    }

    let returned: unknown
    try {
      returned = found.run?.({
        args,
        from,
        value,
        address,
        state: context.progress.state ?? initialState(),
        block,
        emit,
      })
    } catch (error) {
      throw revertFor(error, `the function ${found.name}`)
    }
    if (isThenable(returned)) {
      returned.then(undefined, () => {})
      throw new UsageError(`${found.name} returned a promise. A function must be synchronous.`)
    }

    // The contract gets what a block would hold: a checked and frozen copy.
    const [copy] = readTransactions([batch(actions)], refuseAction, () => context.transaction.hash)
    const transaction = Object.freeze({ ...(copy as Transaction), ...context.transaction })
    const progress = runTransaction(contract, context.progress, transaction, block, refuseByRevert)
    return { output: found.encodeResult(returned), actions: copy?.payload as Action[], progress }
  }

  function spell(action: Action, callee: Hex): Action {
    try {
      const emitter = emitterOf(action, callee)
      if (!emitter) return action
      const { address, event } = emitter
      return { ...action, address, payload: spellPayload(event, action.payload) }
    } catch (cause) {
      throw new UsageError(`${action.type} cannot be emitted: ${messageOf(cause)}`, { cause })
    }
  }

  return execute
}

function refuseByRevert(_reason: string, _problem: string, options?: { cause: unknown }): never {
  throw revertFor(options?.cause, "the chain's contract")
}
