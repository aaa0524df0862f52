import { messageOf, SourceError } from '../../core/errors.js'
import { type Cancellation, type RetryRules, retry } from '../../core/waiting.js'
import { createRangeSplitter, inParallel, type RangeSplitter } from '../../remote/surface.js'
import { groupBy } from '../groupBy.js'
import { toQuantity } from '../hex.js'
import { type Header, need, type RpcLog } from './answers.js'
import type { BlockLogs, LogParts } from './blockLogs.js'
import type { BlockReader } from './blockReader.js'
import type { LogAnswer } from './logQuery.js'
import { capIn, isRefusal } from './readError.js'
import type { Channel, RpcBlock } from './types.js'

/** A range may need thousands of requests, and one bad answer must not waste the rest. */
const ATTEMPTS = 4

/** Reads final history: logs by range, and then the header of each block that has some. */
export interface RangeReader {
  read(from: number, to: number, cancellation?: Cancellation): Promise<RpcBlock[]>
  readonly splitter: RangeSplitter
}

export function createRangeReader(
  { headers, query, caps }: LogParts,
  blockLogs: BlockLogs,
  blocks: BlockReader,
  { concurrency, listen }: { concurrency: number; listen: Channel['listen'] },
): RangeReader {
  const splitter = createRangeSplitter({ concurrency, isHopeless: isRefusal, capIn })
  /** A block that failed by itself. It is tried first, so that each retry need not shrink down to it again. */
  let stuckAt: number | undefined

  async function ask(from: number, to: number): Promise<LogAnswer> {
    const answer = await query({ fromBlock: toQuantity(from), toBlock: toQuantity(to) })
    for (const { blockNumber: number } of answer.logs)
      need(number >= from && number <= to, "a log's block", `from ${from} to ${to}`, number)
    return answer
  }

  async function headerAt(number: number): Promise<Header> {
    const header = await headers.read(number)
    need(header?.number === number, `block ${number}`, 'there, as it has logs', header?.number)
    return header
  }

  /** An answer that may have been cut is asked for again from its last block. */
  async function logsIn(from: number, to: number): Promise<RpcLog[]> {
    const { logs, doubt } = await ask(from, to)
    if (!doubt) return logs
    const { count, blockNumber } = doubt
    const cutError = (): Error => new SourceError(`the node stops its answers at ${count} logs.`)
    if (caps.isCap(count) && from < to) throw cutError()

    const ours = logs.filter((log) => log.blockNumber >= blockNumber)
    let tail: RpcLog[]
    if (ours.length < logs.length) {
      const answer = await ask(blockNumber, to)
      tail = answer.logs
      const isLonger = tail.length > ours.length
      if (isLonger) caps.noteCap(count)
      // A tail that is no longer is shorter than the first answer, which that cap would have cut too.
      if (answer.doubt && (isLonger || caps.isCap(answer.doubt.count))) throw cutError()
    } else {
      // Asking again would give the same answer.
      const inFirst = ours.filter((log) => log.blockNumber === blockNumber)
      tail = await blockLogs.completeCut(await headerAt(blockNumber), inFirst, count)
      if (blockNumber < to) {
        const rest = await ask(blockNumber + 1, to)
        tail = tail.concat(rest.logs)
        if (tail.length > ours.length) caps.noteCap(count)
        if (rest.doubt) throw cutError()
      }
    }
    return tail.length > ours.length ? logs.slice(0, -ours.length).concat(tail) : logs
  }

  async function logsInOne(number: number, rules: RetryRules): Promise<RpcLog[]> {
    try {
      return await retry(rules, () => logsIn(number, number))
    } catch (error) {
      if (isRefusal(error)) throw error
      stuckAt = Math.min(number, stuckAt ?? number)
      throw new SourceError(
        `even the logs of block ${number} alone cannot be had: ${messageOf(error)}\nThe node may be down, may have pruned them, or may cap them.`,
      )
    }
  }

  async function readRange(
    from: number,
    to: number,
    cancellation?: Cancellation,
  ): Promise<RpcBlock[]> {
    const rules = { attempts: ATTEMPTS, isHopeless: isRefusal, cancellation }
    if (stuckAt !== undefined && stuckAt >= from && stuckAt <= to) {
      await logsInOne(stuckAt, { attempts: 1 })
      stuckAt = undefined
    }
    const logs = await splitter.read(
      [from, to],
      (first, last) => (first === last ? logsInOne(first, rules) : logsIn(first, last)),
      cancellation,
    )
    const found: RpcBlock[] = []
    const groups = [...groupBy(logs, (log) => log.blockNumber)].reverse()
    await inParallel(
      concurrency,
      () => groups.pop(),
      async ([number, own]) =>
        found.push(await retry(rules, async () => blocks.assemble(await headerAt(number), own))),
      cancellation,
    )
    return found.filter(({ actions }) => actions.length > 0).sort((a, b) => a.number - b.number)
  }

  return {
    // An empty answer from another chain looks like any other, even if the wallet is back by the end.
    async read(from, to, cancellation) {
      let hasLeft = false
      const stopListening = listen?.({ onChainChange: () => (hasLeft = true) })
      const found = await readRange(from, to, cancellation).finally(stopListening)
      if (hasLeft) throw new SourceError('the wallet changed its chain while blocks were read.')
      return found
    },
    splitter,
  }
}
