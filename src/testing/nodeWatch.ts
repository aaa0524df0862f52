// Most indexers cannot say which block they are at, but their requests show it. One that works asks
// for things that it has not asked for since the head moved. One that is done only repeats itself.

import type { Chain } from '../chain/surface.js'
import {
  createProvider,
  type Provider,
  type ProviderOptions,
  type RpcRequest,
  readContracts,
} from '../ethereum/surface.js'

/** A provider, and what one indexer has asked of it since the head last moved. */
export interface NodeWatch {
  readonly provider: Provider
  /** How often it has repeated one request since its last new one. A subscriber never needs to. */
  getRounds(): number
  /** When it last asked for something new, or else when the head moved. */
  getNewsTime(): number
  /** When it last asked for anything, or else when the head moved. */
  getRequestTime(): number
  /** The longest that it has taken to repeat a request. */
  getPollMs(): number
  hasEverAsked(): boolean
  hasFetchedLogs(): boolean
  /** The contracts' events, and those of which it has been given a log. */
  readonly events: readonly string[]
  readonly fetched: ReadonlySet<string>
  /** While this is set, each new request waits for it. */
  gate?: () => Promise<unknown>
  /** For a new process, which has asked for nothing. */
  reset(): void
}

export function watchNode(chain: Chain, options: ProviderOptions): NodeWatch {
  const inner = createProvider(chain, options)
  const events = readContracts(options.contracts ?? []).flatMap(({ prefix, addresses, events }) =>
    events.map(({ type, selector }) => ({ type: prefix + type, selector, addresses })),
  )
  const fetched = new Set<string>()
  /** When each request was last made. */
  const asked = new Map<string, number>()
  const repeats = new Map<string, number>()
  let [newsTime, requestTime, pollMs] = [Date.now(), Date.now(), 0]
  let [hasEverAsked, hasFetchedLogs, isSubscribed] = [false, false, false]

  function forget(): void {
    asked.clear()
    repeats.clear()
    hasFetchedLogs = false
    newsTime = requestTime = Date.now()
  }
  chain.subscribe(forget)

  /** Looks for logs in an answer: by themselves, or in receipts. */
  function noteLogs(answer: unknown): void {
    for (const item of [answer].flat()) {
      const { topics, address, logs } = Object(item)
      if (logs) noteLogs(logs)
      if (!topics) continue
      hasFetchedLogs = true
      for (const { type, selector, addresses } of events)
        if (selector === topics[0] && (addresses?.includes(address) ?? true)) fetched.add(type)
    }
  }

  async function request(call: RpcRequest): Promise<unknown> {
    const key = JSON.stringify([call?.method, call?.params], (_, value) =>
      typeof value === 'bigint' ? String(value) : value,
    )
    if (watch.gate && !asked.has(key)) await watch.gate()
    hasEverAsked = true
    requestTime = Date.now()
    const before = asked.get(key)
    asked.set(key, requestTime)
    if (before === undefined) {
      repeats.clear()
      newsTime = requestTime
    } else {
      repeats.set(key, (repeats.get(key) ?? 0) + 1)
      pollMs = Math.max(pollMs, requestTime - before)
    }
    const answer = await inner.request(call)
    isSubscribed ||= call.method === 'eth_subscribe'
    noteLogs(answer)
    return answer
  }
  inner.on('message', ({ data }) => noteLogs(data.result))

  const watch: NodeWatch = {
    provider: { ...inner, request: request as Provider['request'] },
    getRounds: () =>
      isSubscribed ? Infinity : [...repeats.values()].reduce((a, b) => Math.max(a, b), 0),
    getNewsTime: () => newsTime,
    getRequestTime: () => requestTime,
    getPollMs: () => pollMs,
    hasEverAsked: () => hasEverAsked,
    hasFetchedLogs: () => hasFetchedLogs,
    events: events.map(({ type }) => type),
    fetched,
    reset() {
      forget()
      isSubscribed = false
    },
  }
  return watch
}
