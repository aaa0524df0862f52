// geth reads parameters more narrowly than dev nodes do. These are its checks that we otherwise
// leave out, in its words. All the others are made where a parameter is used.

import { isPlainObject } from '../../core/checks.js'
import { CODES, RpcError } from '../errors.js'
import { isAddress, isWord } from '../hex.js'

/** Gives the problem with a parameter, if it has one. */
type Rule = (value: unknown) => string | undefined

const isAbsent = (value: unknown): boolean => value === undefined || value === null
const anything: Rule = () => undefined

const quantity: Rule = (value) => {
  if (typeof value !== 'string' || !value.startsWith('0x')) return 'hex string without 0x prefix'
  return /^0x0./.test(value) ? 'hex number with leading zero digits' : undefined
}

/** geth takes a count of blocks in decimal too. */
const count: Rule = (value) => (typeof value === 'string' ? quantity(value) : undefined)

const height: Rule = (value) =>
  typeof value === 'string' && /^[a-z]+$/.test(value) ? undefined : quantity(value)

const firstProblem = (values: unknown[], rule: Rule): string | undefined =>
  values
    .filter((value) => !isAbsent(value))
    .map(rule)
    .find(Boolean)

const block: Rule = (value) => {
  if (!isPlainObject(value)) return isWord(value) ? undefined : height(value)
  return isAbsent(value.blockHash) || isAbsent(value.blockNumber)
    ? firstProblem([value.blockNumber], height)
    : 'cannot specify both BlockHash and BlockNumber, choose one or the other'
}

const filter: Rule = (value) => {
  const { fromBlock, toBlock, address } = Object(value)
  if ([fromBlock, toBlock].includes('pending')) return 'pending logs are not supported'
  const gap = Array.isArray(address) ? address.findIndex(isAbsent) : -1
  if (gap >= 0) return `non-string address at index ${gap}`
  return firstProblem([fromBlock, toBlock], height)
}

const call: Rule = (param) => {
  const { from, data, input, value, gas, nonce, chainId, ...fees } = Object(param)
  if (!isAbsent(from) && !isAddress(from)) return '`from` is not an address'
  if (!isAbsent(data) && !isAbsent(input) && data !== input)
    return 'both "data" and "input" are set and not equal'
  const { gasPrice, maxFeePerGas, maxPriorityFeePerGas } = fees
  return firstProblem(
    [value, gas, nonce, chainId, gasPrice, maxFeePerGas, maxPriorityFeePerGas],
    quantity,
  )
}

/** For each method, the parameters that it needs, and those that may follow. */
const METHODS: Record<string, [required: Rule[], optional?: Rule[]]> = {
  eth_blockNumber: [[]],
  eth_chainId: [[]],
  eth_gasPrice: [[]],
  eth_maxPriorityFeePerGas: [[]],
  eth_getBlockByNumber: [[height, anything]],
  eth_getBlockByHash: [[anything, anything]],
  eth_getBlockReceipts: [[block]],
  eth_getBlockTransactionCountByNumber: [[height]],
  eth_getBlockTransactionCountByHash: [[anything]],
  eth_getTransactionByBlockNumberAndIndex: [[height, quantity]],
  eth_getTransactionByBlockHashAndIndex: [[anything, quantity]],
  eth_getTransactionByHash: [[anything]],
  eth_getTransactionReceipt: [[anything]],
  eth_getTransactionCount: [[anything, block]],
  eth_getBalance: [[anything, block]],
  eth_getCode: [[anything, block]],
  eth_call: [[call], [block, anything, anything]],
  eth_estimateGas: [[call], [block, anything, anything]],
  eth_feeHistory: [[count, height], [anything]],
  eth_sendTransaction: [[call]],
  eth_sendRawTransaction: [[anything]],
  eth_getLogs: [[filter]],
  eth_newFilter: [[filter]],
  eth_getFilterChanges: [[anything]],
  eth_getFilterLogs: [[anything]],
  eth_uninstallFilter: [[anything]],
  eth_unsubscribe: [[anything]],
}

export function checkStrictly(method: string, params: readonly unknown[]): void {
  const rules: (typeof METHODS)[string] | undefined =
    method === 'eth_subscribe' && params[0] === 'logs' ? [[anything, filter]] : METHODS[method]
  if (!rules) return
  const [required, optional = []] = rules
  const all = [...required, ...optional]
  if (params.length > all.length) refuse(`too many arguments, want at most ${all.length}`)
  for (const [index, rule] of all.entries()) {
    if (isAbsent(params[index])) {
      if (index < required.length) refuse(`missing value for required argument ${index}`)
    } else {
      const problem = rule(params[index])
      if (problem) refuse(`invalid argument ${index}: ${problem}`)
    }
  }
}

function refuse(words: string): never {
  throw new RpcError(CODES.invalidParams, words)
}
