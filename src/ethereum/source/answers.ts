// Checks on what a node answers. An answer that fails one is an error, never an empty block. They are
// strict about what decides the state. A field that is only spelled oddly, or left out as empty, passes.

import { isObject, mustBe } from '../../core/checks.js'
import { SourceError } from '../../core/errors.js'
import { type Hex, isAddress, isHex, isQuantity, isWord, lower, toCount } from '../hex.js'

export const ZERO_HASH: Hex = `0x${'0'.repeat(64)}`

export interface Header {
  readonly number: number
  readonly hash: Hex
  readonly parentHash: Hex
  readonly timestamp: number
  readonly miner?: Hex
  readonly bloom: string
  readonly transactions: unknown
}

export interface RpcLog {
  readonly address: Hex
  readonly topics: readonly string[]
  readonly data: string
  readonly blockNumber: number
  readonly blockHash: Hex
  readonly transactionHash: Hex
  readonly transactionIndex: number
  readonly logIndex: number
}

export function need(ok: boolean, name: string, expected: string, value: unknown): asserts ok {
  if (ok) return
  // Any other text might be a node's echo of our key.
  const shown = typeof value === 'string' && !/^0x[0-9a-f]*$/i.test(value) ? '…' : value
  throw new SourceError(`the node's answer is wrong: ${mustBe(name, expected, shown)}`)
}

export function objectOf(name: string, value: unknown): Record<string, unknown> {
  need(isObject(value), name, 'an object', value)
  return value
}

export function listOf(name: string, value: unknown): unknown[] {
  need(Array.isArray(value), name, 'an array', value)
  return value
}

export function countOf(name: string, value: unknown): number {
  const count = toCount(value)
  need(count !== undefined, name, 'a hex number', value)
  return count
}

export function amountOf(name: string, value: unknown): bigint {
  need(isQuantity(value), name, 'a hex number', value)
  return BigInt(value)
}

export function hashOf(name: string, value: unknown): Hex {
  need(isWord(value), name, 'a hash', value)
  return lower(value)
}

export function addressOf(name: string, value: unknown): Hex {
  // XDC Network has a prefix of its own.
  const address = typeof value === 'string' ? value.replace(/^xdc/, '0x') : value
  need(isAddress(address), name, 'an address', value)
  return lower(address)
}

const isEmpty = (value: unknown): boolean => !value || value === '0x'

export const optionalAddress = (name: string, value: unknown): Hex | null =>
  isEmpty(value) || value === '0x0' ? null : addressOf(name, value)

export function optionalAmount(name: string, value: unknown): bigint {
  if (isEmpty(value)) return 0n
  // A JSON number past 2^53 has lost digits already.
  const isDecimal = typeof value === 'string' ? /^\d{1,78}$/.test(value) : toCount(value)
  return isDecimal ? BigInt(value as string) : amountOf(name, value)
}

export const optionalData = (name: string, value: unknown): Hex =>
  isEmpty(value) || value === '0x0' ? '0x' : dataOf(name, value)

export function dataOf(name: string, value: unknown): Hex {
  need(isHex(value), name, 'hex data', value)
  return lower(value)
}

export function readHeader(answer: unknown): Header {
  const { number, hash, parentHash, timestamp, miner, logsBloom, transactions } = objectOf(
    'a block',
    answer,
  )
  return {
    number: countOf("a block's number", number),
    hash: hashOf("a block's hash", hash),
    parentHash: hashOf("a block's parentHash", parentHash),
    timestamp: countOf("a block's timestamp", timestamp),
    miner: isAddress(miner) ? lower(miner) : undefined,
    bloom: typeof logsBloom === 'string' ? logsBloom : '',
    transactions: transactions ?? [],
  }
}

/** The block's transactions, which the header has whole or as hashes. */
export const transactionHashesOf = ({ transactions }: Header): Hex[] =>
  listOf("a block's transactions", transactions).map((item) =>
    hashOf(
      "a transaction's hash",
      typeof item === 'string' ? item : objectOf('a transaction', item).hash,
    ),
  )

/** Without those that the node marks as undone. `receipt` has what its own logs may leave out. */
export function readLogs(answer: unknown, receipt?: Record<string, unknown>): RpcLog[] {
  const logs: RpcLog[] = []
  for (const item of listOf('logs', answer)) {
    const log = objectOf('a log', item)
    if (log.removed === true) continue
    const place = (key: string): unknown => log[key] ?? receipt?.[key]
    logs.push({
      address: addressOf("a log's address", log.address),
      topics: listOf("a log's topics", log.topics ?? []) as string[],
      data: (log.data || '0x') as string,
      blockNumber: countOf("a log's blockNumber", place('blockNumber')),
      blockHash: hashOf("a log's blockHash", place('blockHash')),
      transactionHash: hashOf("a log's transactionHash", place('transactionHash') ?? ZERO_HASH),
      transactionIndex: toCount(place('transactionIndex')) ?? 0,
      logIndex: countOf("a log's logIndex", log.logIndex),
    })
  }
  return inChainOrder(logs)
}

/** Sorted, and each once. */
export function inChainOrder(logs: RpcLog[]): RpcLog[] {
  logs.sort(
    (a, b) =>
      a.blockNumber - b.blockNumber ||
      a.transactionIndex - b.transactionIndex ||
      a.logIndex - b.logIndex,
  )
  const isRepeat = (log: RpcLog, previous?: RpcLog): boolean =>
    log.logIndex === previous?.logIndex && JSON.stringify(log) === JSON.stringify(previous)
  return logs.filter((log, index) => !isRepeat(log, logs[index - 1]))
}

/** The result in a JSON-RPC reply. Throws its error. */
export function resultOf(reply: unknown): unknown {
  const { result, error } = objectOf('a reply', reply)
  if (isObject(error)) throw { ...error, code: Number(error.code) }
  if (error) throw new SourceError(`the node answered: ${error}`)
  need(result !== undefined, 'a reply', 'a result or an error', reply)
  return result
}

export function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
