import { defineReducer } from 'chainfold'
import { rpcSource } from 'chainfold/ethereum'
import { describe, expect, test, vi } from 'vitest'
import { createRandom } from '../../src/core/random.js'
import {
  contracts,
  ERC20,
  ERC721,
  fakeTimers,
  followNode,
  grown,
  growTo,
  isLogs,
  OTHER,
  provide,
  rpcError,
  TOKEN,
  tap,
  transfer,
  valuesIn,
} from '../helpers/ethereum.js'

const widthOf = ({ params: [{ fromBlock, toBlock }] }) => toBlock - fromBlock + 1

describe('near the head', () => {
  test('asks for logs by hash, so a fork after the header cannot mix two branches', async () => {
    const { chain, provider } = grown(2, (number) => number === 2)
    const a2 = chain.getLastBlock()
    const node = tap(provider, (request, next) => {
      if (isLogs(request) && chain.getLastBlock() === a2)
        chain.reorg({ depth: 1, blocks: [[transfer(9)]] })
      return next()
    })
    const { source, sync } = followNode(node)
    expect(await source.getLastBlock()).toMatchObject({
      hash: a2.hash,
      actions: [{ payload: { value: 2n } }],
    })
    expect([await sync(), node.ranges()]).toEqual([[9], []])
  })

  test("refuses logs that are not the block's own", async () => {
    const { provider } = grown(2, () => true)
    const { store } = followNode(
      tap(provider, (request, next) =>
        next(isLogs(request) ? { ...request, params: [{ fromBlock: '0x1' }] } : request),
      ),
    )
    await expect(store.sync()).rejects.toThrow(/the blockHash of a log of block 2/)
    expect(store.getHead()).toBeUndefined()
  })

  test('never takes a failure of logs by hash for an empty block, and looks at the head again', async () => {
    const { chain, provider } = grown(2, () => true)
    const doomed = chain.getLastBlock()
    let failures = 0
    const node = tap(provider, (request, next) => {
      if (request.params[0]?.blockHash !== doomed.hash) return next()
      if (++failures === 2) chain.reorg({ depth: 1, blocks: [[transfer(9)]] })
      throw rpcError(-32000, 'unknown block')
    })
    expect([await followNode(node).sync(), failures]).toEqual([[1, 9], 2])
  })

  test.each([
    [1, [1], 2],
    [2, [1], 2],
  ])(
    'after %i empty answers for a block whose bloom may hold our logs, it has %j from %i requests',
    async (empties, seen, count) => {
      let left = empties
      const node = tap(grown(1, () => true).provider, (request, next) =>
        isLogs(request) && left-- > 0 ? [] : next(),
      )
      const { actions } = await rpcSource(node, { contracts }).getLastBlock()
      expect([valuesIn([{ actions }]), node.requests.filter(isLogs).length]).toEqual([seen, count])
    },
  )

  test('asks only once when the bloom is clear, and indexes a log that the bloom lacks', async () => {
    const node = tap(grown(2, (number) => number === 2).provider, async (request, next) =>
      isLogs(request) ? next() : { ...(await next()), logsBloom: `0x${'0'.repeat(512)}` },
    )
    const { sync } = followNode(node)
    expect([await sync(), await sync(), node.requests.filter(isLogs).length]).toEqual([[2], [2], 3])
  })

  test('does not believe in an empty block that has left the node meanwhile', async () => {
    const node = tap(grown(1, () => true).provider, (request, next) =>
      request.method.includes('Receipt')
        ? Promise.reject(rpcError(-32601))
        : isLogs(request)
          ? []
          : request.method.endsWith('Hash')
            ? null
            : next(),
    )
    await expect(rpcSource(node, { contracts }).getLastBlock()).rejects.toThrow(
      /block 1 left the node/,
    )
  })

  test('sorts logs, and drops repeats', async () => {
    const { chain, provider } = provide()
    chain.mine([1, 2, 3].map(transfer))
    const node = tap(provider, async (request, next) =>
      isLogs(request) ? [...(await next()).reverse(), ...(await next())] : next(),
    )
    expect(await followNode(node).sync()).toEqual([1, 2, 3])
  })

  test('keeps two logs that a node gave one index', async () => {
    const node = tap(grown(1, () => true).provider, async (request, next) => {
      const answer = await next()
      return isLogs(request)
        ? answer.flatMap((log) => [log, { ...log, data: `${log.data.slice(0, -1)}2` }])
        : answer
    })
    expect(await followNode(node).sync()).toEqual([1, 2])
  })

  test.each([
    ['safe', 15],
    ['finalized', 10],
  ])('can follow %s', async (follow, height) => {
    const { store } = followNode(grown(20, () => false, { finality: 10 }).provider, { follow })
    await store.sync()
    expect(store.getHead().number).toBe(height)
  })
})

describe('in final history', () => {
  const atEdges = (number) => [1, 499, 500, 501, 999, 1000, 2800].includes(number)

  test.each([-32005, -32602, -32600, -32000, -32008, undefined])(
    'a cap of 500 blocks with code %s leaves no gap and no overlap',
    async (code) => {
      const served = []
      const node = tap(grown(3000, atEdges).provider, (request, next) => {
        if (widthOf(request) > 500) throw rpcError(code, 'try [0x0, 0xffff]')
        if (request.params[0]?.fromBlock) served.push(request.params[0])
        return next()
      })
      expect(await followNode(node).sync()).toEqual([1, 499, 500, 501, 999, 1000, 2800])
      served.sort((a, b) => a.fromBlock - b.fromBlock)
      expect(served.map(({ fromBlock }) => Number(fromBlock))).toEqual([
        0,
        ...served.slice(0, -1).map(({ toBlock }) => Number(toBlock) + 1),
      ])
      expect(node.ranges().length).toBeLessThan(16)
    },
  )

  test('ranges grow again after a dense stretch, and no more than `concurrency` are asked at once', async () => {
    let running = 0
    let most = 0
    const node = tap(grown(20_000, (number) => number < 200).provider, async (request, next) => {
      most = Math.max(most, ++running)
      await new Promise((resolve) => setImmediate(resolve))
      running--
      const answer = await next()
      if (isLogs(request) && answer.length > 20) throw rpcError(-32005)
      return answer
    })
    expect(await followNode(node, { concurrency: 3 }).sync()).toHaveLength(199)
    const widths = node.ranges().map(([from, to]) => to - from + 1)
    expect([most, Math.min(...widths) <= 20, Math.max(...widths.slice(-10)) > 1000]).toEqual([
      3,
      true,
      true,
    ])
    expect(widths.length).toBeLessThan(100)
  })

  test('one block that is over the cap alone gives a named error, and loses nothing', async () => {
    let isCapped = true
    const node = tap(grown(400, (number) => number % 50 === 0).provider, async (request, next) => {
      const answer = await next()
      if (isCapped && isLogs(request) && answer.some((log) => log.blockNumber === '0x64'))
        throw rpcError(-32005, 'too many results')
      return answer
    })
    const { source, store, sync } = followNode(node, {}, { retry: { attempts: 1 } })
    await expect(source.getRange(0, 300)).rejects.toThrow(/block 100 alone.*too many results/)
    await expect(store.sync()).rejects.toMatchObject({
      name: 'SourceError',
      message: expect.stringMatching(/block 100.*too many results/),
    })
    isCapped = false
    expect(await sync()).toEqual([50, 100, 150, 200, 250, 300, 350, 400])
  })

  test('random failures do not wear the size of ranges down', async () => {
    const random = createRandom('flaky')
    let count = 0
    const request = async () => (++count && random() < 0.25 ? Promise.reject(rpcError(-32603)) : [])
    const source = rpcSource({ request }, { contracts })
    for (let from = 0; from < 160_000; from += 16_000) await source.getRange(from, from + 15_999)
    expect(count).toBeLessThan(300)
  })

  test('a node that serves no ranges is not asked many hundreds of times, and its own words come through', async () => {
    const node = tap(grown(2000).provider, (request, next) =>
      request.params[0]?.fromBlock ? Promise.reject(rpcError(4444, 'pruned')) : next(),
    )
    await expect(followNode(node).sync()).rejects.toThrow(/pruned/)
    expect(node.ranges().length).toBeLessThan(120)
  })

  test('a backend that lags, and cuts ranges short, loses nothing', async () => {
    const { chain, provider } = grown(600, () => true, { faults: { lag: 0.5 } })
    const { store, seen } = followNode(provider, {}, { retry: { attempts: 20, delayMs: 0 } })
    while (store.getHead()?.number !== 600) await store.sync()
    expect(seen()).toEqual(valuesIn(chain.getBlocks()))
  })

  test('a handler sees the same block from a range as by hash', async () => {
    const { chain, provider } = provide()
    chain.mine([transfer(1)], { miner: 'm' })
    growTo(chain, 20)
    const blocks = defineReducer({
      initialState: [],
      on: { Transfer: (list, _, { block }) => void list.push(block) },
    })
    const states = []
    for (const finality of [2, 100]) {
      const node = tap(provider)
      const { store } = followNode(node, {}, { reducers: { blocks }, finality })
      await store.sync()
      states.push([store.getState(), node.ranges().length])
    }
    expect(states).toStrictEqual([
      [states[1][0], 1],
      [states[0][0], 0],
    ])
    expect(states[0][0].blocks).toMatchObject([
      { number: 1, timestamp: 12, miner: expect.stringMatching(/^0x\w{40}$/) },
    ])
  })
})

describe('with several contracts', () => {
  function stageBoth() {
    const { chain, provider } = provide({
      contracts: [...contracts, { address: OTHER, abi: ERC721 }],
    })
    const { from, to } = transfer(1).payload
    chain.mine([
      { ...transfer(1), address: TOKEN },
      { type: 'Transfer', address: OTHER, payload: { from, to, tokenId: 2n } },
    ])
    return tap(provider)
  }
  const read = async (node, options) =>
    (await rpcSource(node, options).getLastBlock()).actions.map(({ type, payload }) => [
      type,
      payload.value ?? `#${payload.tokenId}`,
    ])

  test('names its types after them, and never reads a token id as an amount', async () => {
    const named = [
      { name: 'Coin', abi: ERC20 },
      { name: 'Art', abi: ERC721 },
      { name: 'Ours', address: TOKEN, abi: ERC20 },
    ]
    expect(await read(stageBoth(), { contracts: named, onError: expect.fail })).toEqual([
      ['Ours:Transfer', 1n],
      ['Coin:Transfer', 1n],
      ['Art:Transfer', '#2'],
    ])
  })

  test('counts a log once when two give it one type, and reports one that none can read', async () => {
    const errors = []
    expect(
      await read(stageBoth(), {
        contracts: [{ abi: ERC20 }, ...contracts],
        onError: (error) => errors.push(error),
      }),
    ).toEqual([['Transfer', 1n]])
    expect(errors).toMatchObject([{ name: 'LogDecodeError', log: { address: OTHER } }])
  })

  test('asks the node for their addresses and topics only', async () => {
    const node = stageBoth()
    await read(node, { contracts })
    expect(node.requests.find(isLogs).params).toMatchObject([
      { address: [TOKEN], topics: [[expect.stringMatching(/^0xddf252ad/)]] },
    ])
  })
})

test.each([-32601, 4200, -32602])(
  'falls back to single receipts when eth_getBlockReceipts fails with %i',
  async (code) => {
    const { chain, provider } = provide()
    chain.mine([transfer(1), { type: 'Other' }])
    const node = tap(provider, (request, next) =>
      request.method === 'eth_getBlockReceipts' ? Promise.reject(rpcError(code)) : next(),
    )
    const source = rpcSource(node, { contracts, transactions: true })
    expect(
      (await source.getLastBlock()).actions.map(({ type, payload }) => [type, payload.status]),
    ).toEqual([
      ['ethereum/transaction', 'success'],
      ['Transfer', undefined],
      ['ethereum/transaction', 'success'],
    ])
    expect(source.getRange).toBeUndefined()
    await expect(rpcSource(node, { calls: true }).getLastBlock()).rejects.toThrow(
      /leave out `calls`/,
    )
  },
)

describe('in virtual time', () => {
  test('a request that hangs times out, and close() ends one at once', async () => {
    fakeTimers()
    const source = rpcSource({ request: () => new Promise(() => {}) }, { contracts })
    const timedOut = expect(source.getLastBlock()).rejects.toThrow(
      /eth_getBlockByNumber failed: no answer in 30000 ms/,
    )
    await vi.advanceTimersByTimeAsync(30_000)
    await timedOut
    const closed = expect(source.getLastBlock()).rejects.toThrow(/closed/)
    await vi.advanceTimersByTimeAsync(1)
    source.close()
    await closed
    expect(vi.getTimerCount()).toBe(0)
  })

  test('a store that follows rewinds finds one within a second, though no node announces it', async () => {
    fakeTimers()
    const { chain, provider } = grown(2, () => true)
    const { store, seen } = followNode(provider, {}, { onRewind: 'follow' })
    store.start()
    await vi.advanceTimersByTimeAsync(10)
    chain.reorg({ depth: 1, blocks: [] })
    await vi.advanceTimersByTimeAsync(1000)
    expect(seen()).toEqual([1])
  })

  test('gives a backend a moment to get the logs of a new block', async () => {
    fakeTimers()
    const ready = Date.now() + 150
    const node = tap(grown(1, () => true).provider, (request, next) =>
      isLogs(request) && Date.now() < ready ? [] : next(),
    )
    const block = rpcSource(node, { contracts }).getLastBlock()
    await vi.runAllTimersAsync()
    expect(valuesIn([await block])).toEqual([1])
  })

  test('subscribes again when the link drops just as the node has answered', async () => {
    fakeTimers()
    const { chain, provider } = provide()
    let isFirst = true
    async function request(call) {
      const answer = await provider.request(call)
      if (call.method === 'eth_subscribe' && isFirst) {
        isFirst = false
        provider.setFaults({ dropSocket: 1 })
        await provider.request({ method: 'eth_blockNumber' }).catch(() => provider.setFaults({}))
      }
      return answer
    }
    const { store, seen } = followNode({ ...provider, request }, {}, { onError() {} })
    store.start()
    await vi.advanceTimersByTimeAsync(3000)
    chain.mine([transfer(1)])
    await vi.advanceTimersByTimeAsync(10)
    expect(seen()).toEqual([1])
  })

  test('after a 429 nobody asks until Retry-After has passed, and without one the pauses double', async () => {
    fakeTimers()
    const start = Date.now()
    const times = []
    const refusals = [{ retryAfter: 7 }, undefined, undefined]
    const node = tap(provide().provider, (_, next) => {
      times.push(Date.now() - start)
      return refusals.length > 0
        ? Promise.reject(Object.assign(rpcError(429), { data: refusals.shift() }))
        : next()
    })
    const source = rpcSource(node, { concurrency: 1 })
    const both = Promise.all([source.getBlock(0), source.getLastBlock()])
    await vi.runAllTimersAsync()
    await both
    expect(times).toEqual([0, 7000, 7500, 8500, 8500])
  })

  test('a very long Retry-After makes requests fail in the meantime, unsent', async () => {
    fakeTimers()
    const node = tap(provide({ faults: { rateLimit: 1, retryAfter: 3600 } }).provider)
    const source = rpcSource(node, {})
    for (const _ of [1, 2])
      await expect(source.getLastBlock()).rejects.toThrow(/a pause of another 3600 s/)
    expect(node.requests).toHaveLength(1)
  })

  test('a started store hears of heads at once, and polls every second on a provider that cannot subscribe', async () => {
    fakeTimers()
    const { chain, provider } = provide()
    const deaf = {
      ...provider,
      request: (request) =>
        request.method === 'eth_subscribe'
          ? Promise.reject(rpcError(4200))
          : provider.request(request),
    }
    const [pushed, polled] = [provider, deaf].map((node) => followNode(node))
    for (const { store } of [pushed, polled]) store.start()
    await vi.advanceTimersByTimeAsync(10)
    chain.mine([transfer(1)])
    await vi.advanceTimersByTimeAsync(10)
    expect([pushed.seen(), polled.seen()]).toEqual([[1], []])
    await vi.advanceTimersByTimeAsync(1000)
    expect(polled.seen()).toEqual([1])
    for (const { store } of [pushed, polled]) store.close()
    await vi.advanceTimersByTimeAsync(10)
    expect(vi.getTimerCount()).toBe(0)
  })
})

test.each([
  ['localhost:8545/secret', { contracts }, /needs a URL that starts with http/],
  [{}, { contracts }, /or an EIP-1193 provider/],
  ['http://127.0.0.1:1', undefined, /options must be an object/],
  ['http://127.0.0.1:1', { contracts: [{ abi: ERC20, address: [] }] }, /number of addresses/],
  ['http://127.0.0.1:1', { contracts, follow: 'pending' }, /follow must be/],
  ['http://127.0.0.1:1', { contracts, headers: { key: 'secret\r\nx: y' } }, /no line breaks/],
  ['ws://127.0.0.1:1', { contracts, headers: { key: 'secret' } }, /only with an HTTP URL/],
])('refuses bad input, and shows no secret (%#)', (node, options, message) => {
  expect(() => rpcSource(node, options)).toThrow(message)
  expect(() => rpcSource(node, options)).not.toThrow(/secret/)
})
