import { type CallHook, type Chain, internalsOfChain } from '../../../chain/surface.js'
import type { CallOutcome } from '../../../core/batch.js'
import type { Hex } from '../../hex.js'
import type { ContractIndex } from '../contracts/contractIndex.js'
import type { Context, Execute, Message, Result } from '../contracts/message.js'
import { MULTICALL } from '../contracts/multicall.js'
import { Revert } from '../contracts/Revert.js'
import type { Nonces } from '../nonces.js'
import { requestOf, type WalletRequest } from './request.js'

/** One provider's share in running wallets' transactions, while the chain mines. */
export interface CallRunner {
  /** Makes this provider's functions the first choice for a transaction that was sent to it. */
  own(hash: string): void
  close(): void
}

type Member = CallHook & { readonly sent: ReadonlySet<string> }

/** A chain has one hook, which all its providers share. They are listed newest first. */
const hookOf = (members: readonly Member[]): CallHook & { members: readonly Member[] } => ({
  members,
  isDue: (members.at(-1) as Member).isDue,
  run(call, site) {
    for (const member of [...members.filter(({ sent }) => sent.has(call.hash)), ...members]) {
      const outcome = member.run(call, site)
      if (outcome) return outcome
    }
    return undefined
  },
})

export function createCallRunner(
  chain: Chain,
  contracts: ContractIndex,
  execute: Execute,
  nonces: Nonces,
): CallRunner {
  const { calls } = internalsOfChain(chain)
  const members = (): readonly Member[] => (calls.hook as ReturnType<typeof hookOf>)?.members ?? []
  const sent = new Set<string>()
  const member: Member = {
    sent,
    isDue: ({ from, nonce }, site) => nonce === nonces.at(site, from as Hex),
    run(call, { block, progress }) {
      const { hash, from, nonce } = call
      const message = messageOf(from as Hex, requestOf(call) as WalletRequest)
      const isOurs =
        message.to === MULTICALL ? contracts.hasAnyFunctions : contracts.hasFunctions(message.to)
      const context = { block, progress, transaction: { hash, from, nonce } }
      return isOurs ? outcomeOf(execute, message, context) : undefined
    },
  }
  function join(): void {
    if (!members().includes(member)) calls.hook = hookOf([member, ...members()])
  }
  join()

  return {
    own(hash) {
      sent.add(hash)
      // A closed node's provider can still be used in its process.
      join()
    },
    close() {
      const left = members().filter((each) => each !== member)
      calls.hook = left.length > 0 ? hookOf(left) : undefined
    },
  }
}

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
