import type { Block, Chain } from '../../chain/surface.js'
import { isPlainObject } from '../../core/checks.js'
import { CODES, RpcError } from '../errors.js'
import { isAddress, isWord, lower, toCount } from '../hex.js'
import type { Log } from './blockLogs.js'
import { MAX_LAG } from './faults.js'
import { checkBlockParam, type Finder, needParam } from './params.js'
import type { Shapes } from './shapes.js'
import type { Backend } from './types.js'

const MAX_ALTERNATIVES = 1000
export const MAX_LOGS = 200_000

export interface LogFilter {
  readonly fromBlock: unknown
  readonly toBlock: unknown
  readonly blockHash: unknown
  matches(log: Log): boolean
}

export function readLogFilter(value: unknown = {}): LogFilter {
  needParam(isPlainObject(value), 'a filter', 'an object', value)
  // Clients send null for what they leave out.
  const [fromBlock, toBlock, blockHash] = [value.fromBlock, value.toBlock, value.blockHash].map(
    (field) => field ?? undefined,
  )
  if (blockHash !== undefined && (fromBlock !== undefined || toBlock !== undefined)) {
    throw new RpcError(
      CODES.invalidParams,
      'a filter takes blockHash, or fromBlock and toBlock, but not both.',
    )
  }
  for (const bound of [fromBlock, toBlock]) if (bound !== undefined) checkBlockParam(bound)
  const addresses = alternativesOf(value.address, isAddress, 'an address', '0x and 40 hex digits')
  const list = value.topics ?? []
  needParam(Array.isArray(list) && list.length <= 4, 'topics', 'an array of at most 4', list)
  const topics = list.map((position) =>
    alternativesOf(position, isWord, 'a topic', '0x and 64 hex digits'),
  )

  return {
    fromBlock,
    toBlock,
    blockHash,
    matches: (log) =>
      (addresses?.has(log.address) ?? true) &&
      // As in geth, even a wildcard needs the log to have a topic there.
      topics.length <= log.topics.length &&
      topics.every((wanted, index) => wanted?.has(log.topics[index]) ?? true),
  }
}

/** Undefined matches anything. */
function alternativesOf(
  value: unknown,
  isValid: (item: unknown) => boolean,
  name: string,
  expected: string,
): Set<unknown> | undefined {
  const items = Array.isArray(value) ? value : [value ?? null]
  needParam(
    items.length <= MAX_ALTERNATIVES,
    `the number of choices for ${name}`,
    `at most ${MAX_ALTERNATIVES}`,
    items.length,
  )
  if (items.length === 0 || items.includes(null)) return undefined
  for (const item of items) needParam(isValid(item), name, expected, item)
  return new Set(items.map(lower))
}

/** For new logs only numbers count, as the tags have moved on with the head. */
export const isInRange = ({ fromBlock, toBlock }: LogFilter, { number }: Block): boolean =>
  number >= (toCount(fromBlock) ?? 0) && number <= (toCount(toBlock) ?? number)

export function createLogSearch(
  chain: Chain,
  find: Finder,
  shapes: Shapes,
): (filter: LogFilter, backend: Backend) => Log[] {
  return ({ blockHash, fromBlock = 'latest', toBlock = 'latest', matches }, backend) => {
    if (blockHash !== undefined) {
      const block = find.byHash(blockHash, backend)
      if (!block) throw new RpcError(CODES.notFound, 'unknown block')
      return backend.lacksLogs ? [] : shapes.logs(block, matches).slice(0, backend.logCap)
    }
    const from = find.heightOf(fromBlock, backend)
    const to = find.heightOf(toBlock, backend)
    if (from > to)
      throw new RpcError(CODES.invalidParams, `fromBlock ${from} is after toBlock ${to}.`)
    const height = chain.getLastBlock().number
    if (to > height)
      throw new RpcError(CODES.invalidParams, `toBlock ${to} is past the head, ${height}.`)
    if (to - from >= backend.rangeCap) {
      throw new RpcError(
        CODES.limitExceeded,
        `a range has at most ${backend.rangeCap} blocks. Ask for fewer.`,
      )
    }

    const logs: Log[] = []
    // A backend that lags answers with the part that it has, and does not say so.
    const last = Math.min(to, backend.head.number, backend.lacksLogs ? height - MAX_LAG : height)
    for (let number = from; number <= last; number++) {
      for (const log of shapes.logs(chain.getBlock(number) as Block, matches)) logs.push(log)
      if (logs.length >= (backend.logCap ?? Infinity)) return logs.slice(0, backend.logCap)
      if (logs.length > MAX_LOGS)
        throw new RpcError(
          CODES.limitExceeded,
          `a range has at most ${MAX_LOGS} logs. Ask for fewer blocks.`,
        )
    }
    return logs
  }
}
