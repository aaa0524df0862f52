import type { Block, Chain } from '../../chain/surface.js'
import { eachInTurn } from '../../core/errors.js'
import type { HeadChange } from '../../core/types.js'
import { CODES, RpcError } from '../errors.js'
import { type Hex, toCount, toQuantity } from '../hex.js'
import type { Log } from './blockLogs.js'
import { type Budget, weightOf } from './budget.js'
import { createHeadHistory } from './headHistory.js'
import { isInRange, type LogFilter, MAX_LOGS, readLogFilter } from './logFilter.js'
import { needParam } from './params.js'
import type { Shapes } from './shapes.js'
import type { Backend, Methods } from './types.js'

/** Filters and subscriptions are counted apart. */
const MAX_WATCHERS = 1000
/** Large logs end an answer sooner: at 32 MiB of data. */
const MAX_DATA_LENGTH = 67_108_864

type Change = HeadChange<Block>
type LogWatch = { filter: LogFilter; failed: WeakSet<Block> }
/** How far a filter has been read: to a head change, and so many of its results. */
type Place = { change: number; results: number }
type Filter = { logs?: LogWatch; place: Place }

interface Parts {
  chain: Chain
  shapes: Shapes
  search(filter: LogFilter, backend: Backend): Log[]
  budget: Budget
}

/** Filters, which a client polls, and subscriptions, which are pushed to it. */
export function createWatchers(
  { chain, shapes, search, budget }: Parts,
  notify: (subscription: Hex, result: unknown) => void,
): { methods: Methods; removals: Methods; dropSubscriptions(): void } {
  const filters = new Map<unknown, Filter>()
  const subscriptions = new Map<unknown, (change: Change) => unknown[]>()
  const refunds = new Map<unknown, () => void>()
  const history = createHeadHistory(chain)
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
    history.add(change)
    for (const [id, { place }] of filters) if (!history.reaches(place.change)) remove(filters, id)
    eachInTurn([...subscriptions], ([id, resultsOf]) => {
      if (!subscriptions.has(id)) return
      for (const result of resultsOf(change)) if (subscriptions.has(id)) notify(id as Hex, result)
    })
  }

  // It listens only while someone watches, so a provider needs no closing.
  function add<Watcher>(watchers: Map<unknown, Watcher>, watcher: Watcher, param?: unknown): Hex {
    if (watchers.size === MAX_WATCHERS)
      throw new RpcError(
        CODES.limitExceeded,
        `there are ${MAX_WATCHERS} of these already. Remove some.`,
      )
    const id = toQuantity(++lastId)
    watchers.set(id, watcher)
    refunds.set(id, budget.spend(weightOf(param)))
    stopListening ??= chain.subscribe(onHeadChange)
    return id
  }

  function remove(watchers: Map<unknown, unknown>, id: unknown): boolean {
    const wasThere = watchers.delete(id)
    if (wasThere) {
      refunds.get(id)?.()
      refunds.delete(id)
    }
    if (filters.size + subscriptions.size === 0) {
      stopListening?.()
      stopListening = undefined
    }
    return wasThere
  }

  function filterOf(id: unknown): Filter {
    const filter = filters.get(id)
    if (!filter) throw new RpcError(CODES.notFound, 'filter not found')
    return filter
  }

  /** What does not fit in one answer waits for the next. If this throws, nothing has been read. */
  function readOn(filter: Filter): unknown[] {
    const { logs, place } = filter
    const answer: unknown[] = []
    let room = MAX_DATA_LENGTH
    for (let { change, results } = place; change < history.end(); change++, results = 0) {
      const moved = history.get(change)
      const all = logs ? logsOf(moved, logs) : moved.applied.map(({ hash }) => hash)
      for (; results < all.length; results++) {
        if (answer.length === MAX_LOGS || room <= 0) {
          filter.place = { change, results }
          return answer
        }
        answer.push(all[results])
        if (logs) room -= ((all[results] as Log).data as Hex).length
      }
    }
    filter.place = now()
    return answer
  }

  const now = (): Place => ({ change: history.end(), results: 0 })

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
    eth_newFilter: ([filter]) => add(filters, { logs: watchable(filter), place: now() }, filter),
    eth_newBlockFilter: () => add(filters, { place: now() }),
    eth_getFilterChanges: ([id]) => readOn(filterOf(id)),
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
      return add(subscriptions, (change) => logsOf(change, watch), param)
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
