import { chunksOf } from '../../core/groups.js'
import { inChainOrder, type RpcLog, readLogs } from './answers.js'
import type { Client } from './client.js'
import type { LogFilter } from './logActions.js'
import { kindOf } from './readError.js'
import type { SilentCaps } from './silentCaps.js'

/** geth takes this many addresses in one filter, and as many choices for a topic. */
const MAX_CHOICES = 1000

export interface LogAnswer {
  readonly logs: RpcLog[]
  /** The node may have stopped after `count` logs, in this block, without saying so. */
  readonly doubt?: { readonly count: number; readonly blockNumber: number }
  readonly hasRemoved: boolean
}

export type LogQuery = (
  where: { blockHash: string } | { fromBlock: string; toBlock: string },
) => Promise<LogAnswer>

/** One `eth_getLogs`, in several requests if the filter is larger than the node takes. */
export function createLogQuery(client: Client, filter: LogFilter, caps: SilentCaps): LogQuery {
  const { addresses, selectors } = filter
  let size = MAX_CHOICES
  let givesNullForNone = false

  async function askOnce(param: object): Promise<LogAnswer> {
    let answer = await client.request('eth_getLogs', param)
    // Some nodes have null for no logs, and others for a backend that failed.
    if (answer === null && !givesNullForNone) {
      answer = await client.request('eth_getLogs', param)
      givesNullForNone ||= answer === null
    }
    const given = (answer ?? []) as { removed?: unknown }[]
    const logs = readLogs(given)
    const [count, last] = [given.length, logs.at(-1)]
    const doubt =
      last && caps.mayBeCut(count) ? { count, blockNumber: last.blockNumber } : undefined
    return { logs, doubt, hasRemoved: given.some(({ removed }) => removed === true) }
  }

  const query: LogQuery = async (where) => {
    const longest = Math.min(size, Math.max(addresses?.length ?? 0, selectors.length))
    const params = (addresses ? chunksOf(addresses, size) : [undefined]).flatMap((address) =>
      chunksOf(selectors, size).map((topic) => ({
        ...(address && { address }),
        topics: [topic],
        ...where,
      })),
    )
    let answers: LogAnswer[]
    try {
      answers = await Promise.all(params.map(askOnce))
    } catch (error) {
      if (longest === 1 || kindOf(error) !== 'filter cap') throw error
      size = Math.min(size, Math.ceil(longest / 2))
      return query(where)
    }
    if (answers.length === 1) return answers[0] as LogAnswer
    const doubts = answers.flatMap(({ doubt }) => doubt ?? [])
    return {
      logs: inChainOrder(answers.flatMap(({ logs }) => logs)),
      doubt: doubts.sort((a, b) => a.blockNumber - b.blockNumber)[0],
      hasRemoved: answers.some(({ hasRemoved }) => hasRemoved),
    }
  }
  return query
}
