import { UsageError } from '../../../core/errors.js'
import type { Action } from '../../../core/types.js'
import { type AbiFunction, readFunctions, selectorOf } from '../../abi/readFunctions.js'
import { CODES } from '../../errors.js'
import { type Hex, isHex } from '../../hex.js'
import { addressFor, ZERO_ADDRESS } from '../addresses.js'
import { GAS_LIMIT } from '../gas.js'
import type { Context, Execute, Result } from './message.js'
import { Revert, readArgs } from './Revert.js'
import { answerTo, type Task } from './task.js'

/** Multicall3 has this address on every chain. viem, wagmi and Ponder bundle their reads through it. */
export const MULTICALL: Hex = '0xca11bde05977b3631167028862be2a173976ca11'

const MAX_DEPTH = 8
/** Inside a block, the hash of that block itself is not known. */
const NO_HASH = `0x${'0'.repeat(64)}`

const CALLS = '(address to, bytes data)[]'
const RESULTS = '(bool success, bytes output)[]'
const ABI = [
  `function aggregate(${CALLS}) payable returns (uint256, bytes[])`,
  `function aggregate3((address to, bool mayFail, bytes data)[]) payable returns (${RESULTS})`,
  `function aggregate3Value((address to, bool mayFail, uint256 value, bytes data)[]) payable returns (${RESULTS})`,
  `function tryAggregate(bool, ${CALLS}) payable returns (${RESULTS})`,
  `function blockAndAggregate(${CALLS}) payable returns (uint256, bytes32, ${RESULTS})`,
  `function tryBlockAndAggregate(bool, ${CALLS}) payable returns (uint256, bytes32, ${RESULTS})`,
  'function getBasefee() returns (uint256)',
  'function getBlockNumber() returns (uint256)',
  'function getChainId() returns (uint256)',
  'function getCurrentBlockCoinbase() returns (address)',
  'function getCurrentBlockGasLimit() returns (uint256)',
  'function getCurrentBlockTimestamp() returns (uint256)',
  'function getEthBalance(address) returns (uint256)',
  'function getLastBlockHash() returns (bytes32)',
]

interface InnerCall {
  readonly to: Hex
  readonly data: Hex
  readonly value?: bigint
  readonly mayFail?: boolean
}

type Outcomes = Omit<Result, 'output'> & { results: { success: boolean; output: Hex }[] }

export function createMulticall(
  execute: Execute,
  { chainId, baseFee }: { chainId: number; baseFee: bigint },
): Execute {
  // Read on first use, because most providers never need it.
  let functions: AbiFunction[] | undefined

  /** Each call sees the state that those before it have left. */
  function* runAll(calls: InnerCall[], allMayFail: boolean, context: Context): Task<Outcomes> {
    const depth = (context.depth ?? 0) + 1
    if (depth > MAX_DEPTH) throw new Revert(`multicalls nest at most ${MAX_DEPTH} deep.`)
    const results: Outcomes['results'] = []
    const actions: Action[] = []
    let { progress } = context
    for (const { to, data, value = 0n, mayFail = allMayFail } of calls) {
      try {
        const message = { from: MULTICALL, to, data, value }
        const result = yield* execute(message, { ...context, progress, depth })
        results.push({ success: true, output: result.output })
        for (const action of result.actions) actions.push(action)
        progress = result.progress
      } catch (error) {
        // The `call` handler reverts with an error of its own that has this code.
        const { code, data: output } = Object(error)
        if (code !== CODES.reverted) throw error
        if (!mayFail) throw new Revert('Multicall3: call failed')
        results.push({ success: false, output: isHex(output) ? output : '0x' })
      }
    }
    return { results, actions, progress }
  }

  function* get(name: string, [address]: unknown[], { block, handlers }: Context): Task<unknown> {
    if (name === 'getEthBalance') {
      if (!handlers?.getBalance)
        throw new UsageError('there is no ether, so give createProvider a `getBalance` handler.')
      return yield* answerTo(handlers.getBalance(address as Hex))
    }
    return {
      getBasefee: baseFee,
      getBlockNumber: block.number,
      getChainId: chainId,
      getCurrentBlockCoinbase: addressFor(block.miner ?? ZERO_ADDRESS),
      getCurrentBlockGasLimit: GAS_LIMIT,
      getCurrentBlockTimestamp: block.timestamp,
      getLastBlockHash: block.parentHash,
    }[name]
  }

  return function* (message, context) {
    functions ??= readFunctions(ABI)
    const called = functions.find(({ selector }) => selector === selectorOf(message.data))
    if (!called) throw new Revert()
    const { name, encodeResult } = called
    const args = readArgs(called, message)
    if (name.startsWith('get')) {
      const output = encodeResult(yield* get(name, args, context))
      return { output, actions: [], progress: context.progress }
    }

    const calls = args.at(-1) as InnerCall[]
    const { results, ...changes } = yield* runAll(calls, args[0] === false, context)
    const paid = calls.reduce((sum, { value = 0n }) => sum + value, 0n)
    if (name === 'aggregate3Value' && paid !== message.value)
      throw new Revert('Multicall3: value mismatch')
    const { number } = context.block
    const returned =
      name === 'aggregate'
        ? [number, results.map(({ output }) => output)]
        : name.endsWith('AndAggregate')
          ? [number, NO_HASH, results]
          : results
    return { output: encodeResult(returned), ...changes }
  }
}
