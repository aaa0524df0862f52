import { SourceError } from '../../core/errors.js'
import { groupBy } from '../groupBy.js'
import { toCount, toQuantity } from '../hex.js'
import {
  type Header,
  inChainOrder,
  listOf,
  type RpcLog,
  readLogs,
  transactionHashesOf,
} from './answers.js'
import type { Client } from './client.js'
import type { HeaderReader } from './headerReader.js'
import type { LogActions } from './logActions.js'
import type { LogQuery } from './logQuery.js'
import { createPatience } from './patience.js'
import { isRefusal, kindOf } from './readError.js'
import type { ReceiptReader, Receipts } from './receipts.js'
import type { SilentCaps } from './silentCaps.js'

/** For a block this new, a backend gets a moment to catch up before it is asked again. */
const RECENT_BLOCKS = 2
const SECOND_ASK_MS = 200
/** A bloom often matches by chance. That is not worth more requests than this. */
const MAX_SINGLE_RECEIPTS = 64
/** The logs of one block, with its receipts as a second witness where the answer may be short. */
export interface BlockLogs {
  read(header: Header): Promise<RpcLog[]>
  /** Completes the logs of a block, from an answer that stopped after `count`. */
  completeCut(header: Header, logs: RpcLog[], count: number): Promise<RpcLog[]>
}

export interface LogParts {
  readonly client: Client
  readonly headers: HeaderReader
  readonly receipts: ReceiptReader
  readonly logActions: LogActions
  readonly query: LogQuery
  readonly caps: SilentCaps
}

export function createBlockLogs(parts: LogParts): BlockLogs {
  const { client, headers, receipts, logActions, query, caps } = parts
  const patience = createPatience(headers)

  /** Undefined if the node has no receipts to give. */
  async function logsInReceipts(
    header: Header,
    isDoubtSmall: boolean,
  ): Promise<RpcLog[] | undefined> {
    let found: Receipts
    try {
      found = await receipts.read(header)
    } catch (error) {
      if (kindOf(error) === 'missing method') return undefined
      if (isRefusal(error) || !patience.isOver(header, isDoubtSmall)) throw error
      return undefined
    }
    if (found.size > 0) patience.noteReceipts()
    // A chain's own transaction may have no receipt. Only asking again tells that from lag.
    const isWhole = transactionHashesOf(header).every((hash) => found.has(hash))
    if (!isWhole && !patience.isOver(header, isDoubtSmall || found.size > 0))
      throw new SourceError(`block ${header.number} may have more logs, and has no receipts yet.`)
    if (!isWhole && found.size === 0) return undefined
    return [...found.values()]
      .filter(({ status }) => toCount(status) !== 0)
      .flatMap((receipt) => {
        const logs = listOf("a receipt's logs", receipt.logs ?? [])
        return readLogs(logs.filter(logActions.matches), receipt)
      })
  }

  async function withReceipts(header: Header, logs: RpcLog[]): Promise<RpcLog[] | undefined> {
    const witnessed = await logsInReceipts(header, logs.length > 0)
    if (!witnessed) return undefined
    // Some logs are in no receipt, and some nodes number the two differently. So each transaction takes the longer list.
    const lists = groupBy(logs, (log) => log.transactionHash)
    for (const [hash, own] of groupBy(witnessed, (log) => log.transactionHash))
      if (own.length > (lists.get(hash)?.length ?? 0)) lists.set(hash, own)
    return inChainOrder([...lists.values()].flat())
  }

  async function completeCut(header: Header, logs: RpcLog[], count: number): Promise<RpcLog[]> {
    const whole = await withReceipts(header, logs).catch((error) => {
      // An odd length that is merely the longest so far is no reason to wait for receipts.
      if (isRefusal(error) || caps.isCap(count) || count % 10 === 0) throw error
      return undefined
    })
    if (!whole && caps.isCap(count)) {
      throw new SourceError(
        `the node stops its answers at ${count} logs, block ${header.number} has as many, and its receipts cannot be had. Use another node.`,
      )
    }
    if (whole && whole.length > logs.length) caps.noteCap(count)
    return whole ?? logs
  }

  /** A backend that has the header before the logs, or has just lost the block, may answer with none. */
  async function confirmNone(header: Header): Promise<RpcLog[]> {
    const count = transactionHashesOf(header).length
    const isAffordable = count > 0 && (count <= MAX_SINGLE_RECEIPTS || receipts.areCheap())
    const logs = isAffordable ? await withReceipts(header, []) : undefined
    if (!logs && !(await headers.read(header.hash))) throw leftError(header)
    return logs ?? []
  }

  /** Where each receipt takes a request, a longer answer is the cheaper way to rule out a cap. */
  async function isDisproved({ number }: Header, count: number): Promise<boolean> {
    if (receipts.areCheap() || caps.isCap(count) || number === 0) return false
    const range = { fromBlock: toQuantity(number - 1), toBlock: toQuantity(number) }
    await query(range).catch(() => {})
    return !caps.mayBeCut(count)
  }

  async function read(header: Header): Promise<RpcLog[]> {
    const { hash: blockHash, number, bloom } = header
    // A clear bloom proves nothing, because Polygon leaves some logs out of it. So it always asks.
    let answer = await query({ blockHash })
    if (answer.logs.length === 0 && !answer.hasRemoved && logActions.mayBeIn(bloom)) {
      if (number >= headers.getNewest() - RECENT_BLOCKS) await client.sleep(SECOND_ASK_MS)
      answer = await query({ blockHash })
      if (answer.logs.length === 0 && !answer.hasRemoved) return confirmNone(header)
    }
    const { logs, doubt, hasRemoved } = answer
    // If the whole block is undone, it must not be kept without them, as it may win again.
    if (hasRemoved && (await headers.read(number))?.hash !== blockHash) throw leftError(header)
    if (!doubt || (await isDisproved(header, doubt.count))) return logs
    return completeCut(header, logs, doubt.count)
  }

  return { read, completeCut }
}

const leftError = ({ number }: Header): SourceError =>
  new SourceError(`block ${number} left the node while it was read.`)
