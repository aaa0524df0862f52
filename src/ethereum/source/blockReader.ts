import { inParallel, type NodeHooks } from '../../remote/surface.js'
import { lower } from '../hex.js'
import { type Header, need, type RpcLog, transactionHashesOf } from './answers.js'
import type { HeaderReader } from './headerReader.js'
import type { LogActions } from './logActions.js'
import { isRefusal } from './readError.js'
import type { RpcBlock } from './types.js'

/** Enough for a head that is polled again, for what is fetched ahead, and for a walk that is tried again. */
const CACHED_BLOCKS = 512
/** So many failures in a row mean an outage, which the store's own retries deal with. */
const PREFETCH_FAILURES = 6

type Actions = RpcBlock['actions']

/** Reads one block at a time. All but its header is asked for by hash, so no fork can mix two branches. */
export interface BlockReader {
  /** By number, hash or tag. */
  read(id: number | string): Promise<RpcBlock | null>
  /** The block that a header and its logs make. */
  assemble(header: Header, logs: readonly RpcLog[]): Promise<RpcBlock>
  /** Reads blocks by number into the cache. Whoever then asks by hash gets only those of the right branch. */
  prefetch: NodeHooks['prefetch']
}

export interface BlockParts {
  readonly headers: HeaderReader
  readonly logActions: LogActions
  readonly concurrency: number
  readLogs?(header: Header): Promise<RpcLog[]>
  /** Those of transactions, and of calls. */
  readonly otherActions: readonly ((header: Header) => Promise<Actions>)[]
  enrich?(block: RpcBlock): Promise<RpcBlock>
}

export function createBlockReader(parts: BlockParts): BlockReader {
  const { headers, logActions, concurrency, readLogs, otherActions, enrich } = parts
  const cache = new Map<unknown, RpcBlock>()
  const prefetched = new Map<number, Promise<unknown>>()

  async function assemble(
    header: Header,
    logs: readonly RpcLog[],
    others: Actions = [],
  ): Promise<RpcBlock> {
    const { number, hash, parentHash, timestamp, miner } = await headers.withParent(header)
    for (const log of logs)
      need(log.blockHash === hash, `the blockHash of a log of block ${number}`, hash, log.blockHash)
    const actions = [...others, ...logs.flatMap(logActions.actionsOf)]
    if (others.length > 0) {
      // Each transaction, then its calls, then its logs. Polygon has logs of no transaction, which go last.
      const places = new Map(
        transactionHashesOf(header).map((transaction, index) => [transaction, index]),
      )
      actions.sort(
        (a, b) => (places.get(a.hash) ?? places.size) - (places.get(b.hash) ?? places.size),
      )
    }
    const block = { number, hash, parentHash, timestamp, ...(miner && { miner }), actions }
    // A range skips the blocks that have no actions, so these must stay empty near the head too.
    return enrich && actions.length > 0 ? enrich(block) : block
  }

  async function read(id: number | string): Promise<RpcBlock | null> {
    const known = typeof id === 'string' && cache.get(lower(id))
    if (known) return known
    const header = await headers.read(id)
    if (!header) return null
    const cached = cache.get(header.hash)
    if (cached) return cached

    const [logs = [], ...others] = await Promise.all([
      readLogs?.(header),
      ...otherActions.map((readOthers) => readOthers(header)),
    ])
    const block = await assemble(header, logs, others.flat())
    cache.set(block.hash, block)
    if (cache.size > CACHED_BLOCKS) cache.delete(cache.keys().next().value)
    return block
  }

  const prefetch: BlockReader['prefetch'] = ([from, to], cancellation, isFork) => {
    let [next, failures] = [to, 0]
    const take = (): number | undefined =>
      next < from || failures >= PREFETCH_FAILURES || cancellation?.isCancelled ? undefined : next--
    return inParallel(concurrency, take, async (number) => {
      if (isFork || !prefetched.has(number)) prefetched.set(number, read(number))
      const reading = prefetched.get(number)
      if (prefetched.size > CACHED_BLOCKS)
        prefetched.delete(prefetched.keys().next().value as number)
      try {
        if ((await reading) && failures < Infinity) failures = 0
      } catch (error) {
        prefetched.delete(number)
        failures += isRefusal(error) ? Infinity : 1
      }
    })
  }

  return { read, assemble, prefetch }
}
