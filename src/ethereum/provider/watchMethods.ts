import type { Block, Chain } from '../../chain/types.js'
import { throwAll } from '../../core/errors.js'
import type { HeadChange } from '../../core/types.js'
import { CODES, RpcError } from '../errors.js'
import { type Hex, toCount, toQuantity } from '../hex.js'
import type { Log } from './blockLogs.js'
import { isInRange, type LogFilter, readLogFilter } from './logFilter.js'
import { needParam } from './params.js'
import type { Shapes } from './shapes.js'
import type { Backend, Methods } from './types.js'

/** Filters and subscriptions are counted apart. */
const MAX_WATCHERS = 1000
/** A filter that has missed so many head changes has been abandoned. Real nodes use a clock for this. */
const MAX_UNREAD = 10_000

type Change = HeadChange<Block>
type LogWatch = { filter: LogFilter; failed: WeakSet<Block> }

/** Filters, which a client polls, and subscriptions, which are pushed to it. */
export function createWatchers(
  chain: Chain,
  shapes: Shapes,
  search: (filter: LogFilter, backend: Backend) => Log[],
  notify: (subscription: Hex, result: unknown) => void,
): { methods: Methods; removals: Methods; dropSubscriptions(): void } {
  const filters = new Map<unknown, { logs?: LogWatch; unread: Change[] }>()
  const subscriptions = new Map<unknown, (change: Change) => unknown[]>()
  let stopListening: (() => void) | undefined
  let lastId = 0

  /** As geth sends them: the removed ones first, and both kinds oldest first. */
  function logsOf({ reverted, applied }: Change, watch: LogWatch): Log[] {
    const within = (blocks: readonly Block[]): Log[] =>
      blocks.flatMap((block) => logsIn(block, watch))
    return [
      ...within([...reverted].reverse()).map((log) => ({ ...log, removed: true })),
      ...within(applied),
    ]
  }

  /** A block with a payload that does not fit fails a watcher once. After that it has no logs. */
  function logsIn(block: Block, { filter, failed }: LogWatch): Log[] {
    if (!isInRange(filter, block) || failed.has(block)) return []
    try {
      return shapes.logs(block, filter.matches)
    } catch (error) {
      failed.add(block)
      throw error
    }
  }

  function onHeadChange(change: Change): void {
    for (const [id, { unread }] of filters)
      if (unread.push(change) > MAX_UNREAD) remove(filters, id)
    const errors: unknown[] = []
    for (const [id, resultsOf] of [...subscriptions]) {
      try {
        for (const result of resultsOf(change)) if (subscriptions.has(id)) notify(id as Hex, result)
      } catch (error) {
        errors.push(error)
      }
    }
    throwAll(errors)
  }

  // It listens only while someone watches, so a provider needs no closing.
  function add<Watcher>(watchers: Map<unknown, Watcher>, watcher: Watcher): Hex {
    if (watchers.size === MAX_WATCHERS)
      throw new RpcError(
        CODES.limitExceeded,
        `there are ${MAX_WATCHERS} of these already. Remove some.`,
      )
    const id = toQuantity(++lastId)
    watchers.set(id, watcher)
    stopListening ??= chain.subscribe(onHeadChange)
    return id
  }

  function remove(watchers: Map<unknown, unknown>, id: unknown): boolean {
    const wasThere = watchers.delete(id)
    if (filters.size + subscriptions.size === 0) {
      stopListening?.()
      stopListening = undefined
    }
    return wasThere
  }

  function filterOf(id: unknown): { logs?: LogWatch; unread: Change[] } {
    const filter = filters.get(id)
    if (!filter) throw new RpcError(CODES.notFound, 'filter not found')
    return filter
  }

  function watchable(param: unknown): LogWatch {
    const filter = readLogFilter(param ?? undefined)
    const { blockHash, fromBlock, toBlock } = filter
    needParam(blockHash === undefined, 'blockHash', 'left out of a filter for new logs', blockHash)
    needParam(
      (toCount(fromBlock) ?? 0) <= (toCount(toBlock) ?? Infinity),
      'fromBlock',
      'at or before toBlock',
      fromBlock,
    )
    return { filter, failed: new WeakSet() }
  }

  const methods: Methods = {
    eth_newFilter: ([filter]) => add(filters, { logs: watchable(filter), unread: [] }),
    eth_newBlockFilter: () => add(filters, { unread: [] }),
    eth_getFilterChanges([id]) {
      const { logs, unread } = filterOf(id)
      const results = unread.flatMap<unknown>((change) =>
        logs ? logsOf(change, logs) : change.applied.map(({ hash }) => hash),
      )
      unread.length = 0
      return results
    },
    eth_getFilterLogs([id], backend) {
      const { logs } = filterOf(id)
      if (!logs) throw new RpcError(CODES.notFound, 'filter not found')
      return search(logs.filter, backend)
    },
    eth_subscribe([kind, param]) {
      needParam(
        kind === 'newHeads' || kind === 'logs',
        'a subscription',
        '"newHeads" or "logs"',
        kind,
      )
      if (kind === 'newHeads')
        return add(subscriptions, ({ applied }) => applied.map(shapes.header))
      const watch = watchable(param)
      return add(subscriptions, (change) => logsOf(change, watch))
    },
  }

  return {
    methods,
    removals: {
      eth_uninstallFilter: ([id]) => remove(filters, id),
      eth_unsubscribe: ([id]) => remove(subscriptions, id),
    },
    dropSubscriptions() {
      for (const id of [...subscriptions.keys()]) remove(subscriptions, id)
    },
  }
}
