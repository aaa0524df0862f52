import { type Block, type Chain, internalsOfChain } from '../../../chain/surface.js'
import { isPlainObject, mustBe } from '../../../core/checks.js'
import { CODES, RpcError } from '../../errors.js'
import { type Hex, isAddress, isHex, lower, toQuantity } from '../../hex.js'
import { ZERO_ADDRESS } from '../addresses.js'
import type { Nonces } from '../nonces.js'
import { addressParam, type Finder, needParam, quantityParam } from '../params.js'
import type { Backend, Methods, ProviderOptions } from '../types.js'
import type { ContractIndex } from './contractIndex.js'
import type { Context, Execute, Message } from './message.js'
import { MULTICALL } from './multicall.js'
import { runAsync } from './task.js'

/** Clients only ask whether there is code. If run, this would revert. */
const SOME_CODE = '0x60006000fd'

/** The methods that read a contract. */
export function callMethods(
  { chain, find, contracts, execute, nonces }: Parts,
  { call, getBalance }: Pick<ProviderOptions, 'call' | 'getBalance'>,
): Methods {
  async function askCall(
    { from, to, data }: Message,
    block: Block,
    hasSender = true,
  ): Promise<Hex> {
    const answer = await call?.({ to, data, ...(hasSender && { from }) }, block)
    checkAnswer(isHex(answer), 'call', 'hex data', answer)
    return answer as Hex
  }

  async function askBalance(address: Hex, block: Block): Promise<bigint> {
    const answer = await getBalance?.(address, block)
    const isAmount = typeof answer === 'bigint' && answer >= 0n
    checkAnswer(isAmount, 'getBalance', 'a bigint, 0 or more', answer)
    return answer as bigint
  }

  async function eth_call(
    [request, id, ...overrides]: readonly unknown[],
    backend: Backend,
  ): Promise<Hex> {
    const isMulticall = String(Object(request).to).toLowerCase() === MULTICALL
    if (!call && !contracts.hasAnyFunctions && !isMulticall) throw needsCode('eth_call')
    const message = messageParam(request)
    const block = find.needAny(id ?? 'latest', backend)
    const hasSender = isAddress(Object(request).from)
    if (contracts.hasAnyFunctions) refuseOverrides(overrides)
    else if (call && isMulticall) {
      // A handler that answers everything may have a Multicall3 of its own.
      const own = await askCall(message, block, hasSender).catch(() => '0x' as const)
      if (isListOfResults(own)) return own
    }

    const handlers: Context['handlers'] = {
      call: call && ((inner) => askCall(inner, block, hasSender || inner !== message)),
      getBalance: getBalance && ((address) => askBalance(address, block)),
    }
    const context = { ...contextAfter(chain, block, message), handlers }
    return (await runAsync(execute(message, context))).output
  }

  return {
    eth_call,
    async eth_getBalance([address, id], backend) {
      if (!getBalance) throw needsCode('eth_getBalance')
      return toQuantity(
        await askBalance(addressParam(address), find.needAny(id ?? 'latest', backend)),
      )
    },
    eth_getCode([param, id], backend) {
      const address = addressParam(param)
      const block = find.needAny(id ?? 'latest', backend)
      const isKnown = address === MULTICALL || contracts.isNamed(address)
      // A contract with no address does not stand for one that has sent a transaction.
      const mayBeChild = (): boolean =>
        contracts.isContract(address) && nonces.after(block, address) === 0
      return isKnown || mayBeChild() ? SOME_CODE : '0x'
    },
  }
}

interface Parts {
  readonly chain: Chain
  readonly find: Finder
  readonly contracts: ContractIndex
  readonly execute: Execute
  readonly nonces: Nonces
}

/** For a call that is only tried, on the state after a block. */
export const contextAfter = (chain: Chain, block: Block, { from }: Message): Context => ({
  block,
  progress: { state: internalsOfChain(chain).tree.get(block.hash)?.contractState, logIndex: 0 },
  transaction: { hash: `0x${'0'.repeat(64)}`, from },
})

/** The call that `eth_call`, `eth_estimateGas` or `eth_sendTransaction` describes. */
export function messageParam(request: unknown): Message {
  needParam(isPlainObject(request), 'a call', 'an object', request)
  const { to, from } = request
  const data = request.input ?? request.data ?? '0x'
  needParam(
    isAddress(to),
    "a call's `to`",
    'an address, as there is no EVM to create a contract',
    to,
  )
  needParam(isHex(data), "a call's data", 'hex', data)
  return {
    from: isAddress(from) ? lower(from) : ZERO_ADDRESS,
    to: lower(to),
    data: lower(data),
    value: quantityParam("a call's value", request.value ?? 0),
  }
}

export function refuseOverrides([state, block]: readonly unknown[]): void {
  for (const [kind, given] of Object.entries({ state, block })) {
    const isEmpty = Object.keys(given ?? {}).length === 0
    needParam(isEmpty, `${kind} overrides`, 'left out, as there is no EVM', given)
  }
}

/** Roughly: whole words, and enough of them for an offset, a length and one result. */
const isListOfResults = (data: Hex): boolean => data.length % 64 === 2 && data.length > 4 * 64

function needsCode(method: 'eth_call' | 'eth_getBalance'): RpcError {
  const advice =
    method === 'eth_call' ? '`functions` for a contract, or a `call`' : 'a `getBalance`'
  return new RpcError(
    CODES.methodNotFound,
    `the method "${method}" does not exist. There is no EVM, so give createProvider ${advice} handler.`,
  )
}

function checkAnswer(ok: boolean, handler: string, expected: string, answer: unknown): void {
  if (ok) return
  const problem = mustBe(`the answer of the \`${handler}\` handler`, expected, answer)
  throw new RpcError(CODES.internalError, problem)
}
