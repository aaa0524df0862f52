import { createChain, effectsMiddleware } from 'chainfold'
import { rpcSource } from 'chainfold/ethereum'
import { describe, expect, test, vi } from 'vitest'
import {
  ALICE,
  BOB,
  contracts,
  ERC20,
  fakeTimers,
  followNode,
  grown,
  growTo,
  isLogs,
  provide,
  rpcError,
  TOKEN,
  tap,
  transfer,
  valuesIn,
  word,
} from '../../helpers/ethereum.js'

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1)
const noMethod = () => Promise.reject(rpcError(-32601))

describe('a false empty answer', () => {
  test.each([true, false])(
    'is settled by receipts. The node has eth_getBlockReceipts: %s',
    async (has) => {
      const { provider } = grown(9, (number) => number % 4 === 0, { faults: { emptyLogs: 1 } })
      const node = tap(provider, (request, next) =>
        request.method === 'eth_getBlockReceipts' && !has ? noMethod() : next(),
      )
      expect(await followNode(node).sync()).toEqual([4, 8])
    },
  )

  test('is never believed for want of receipts, on a node that has given some', async () => {
    const { chain, provider } = grown(1, () => true, { faults: { emptyLogs: 1 } })
    let isLagging = false
    const { sync } = followNode(
      tap(provider, (request, next) =>
        isLagging && request.method.includes('Receipt') ? null : next(),
      ),
    )
    await sync()
    isLagging = true
    chain.mine([transfer(2)])
    await expect(sync()).rejects.toThrow(/no receipts yet/)
    isLagging = false
    expect(await sync()).toEqual([1, 2])
  })

  test.each([
    [5000, [1]],
    [Infinity, []],
  ])('with no receipts for %d ms gives %j, and stops no store for good', async (lagMs, seen) => {
    fakeTimers()
    const end = Date.now() + lagMs
    const node = tap(grown(1, () => true).provider, (request, next) => {
      if (Date.now() >= end) return next()
      return request.method.includes('Receipt') ? null : isLogs(request) ? [] : next()
    })
    const { store } = followNode(node, {}, { onError() {} })
    store.start()
    await vi.advanceTimersByTimeAsync(40_000)
    expect([store.getState().values, store.getStatus().phase]).toEqual([seen, 'synced'])
  })
})

describe('a silent cap', () => {
  function withBlocks(counts, logCap, padding) {
    const chain = createChain({ difficulty: 0 })
    let value = 0
    for (const count of counts) chain.mine(Array.from({ length: count }, () => transfer(++value)))
    return provide({ faults: { logCap } }, growTo(chain, counts.length + padding))
  }

  test.each([
    ['one log a block', Array(150).fill(1), 100, 200],
    ['a cut inside a block', Array(30).fill(7), 100, 200],
    ['a cap that is not round', Array(200).fill(3), 37, 200],
    ['one block over the cap, in a range', [1, 150, 1], 100, 200],
    ['only blocks over the cap', [30, 30, 30], 10, 200],
    ['one block over the cap, near the head', [1, 150, 1], 100, 0],
  ])('loses nothing, with %s', async (_, counts, logCap, padding) => {
    const { chain, provider } = withBlocks(counts, logCap, padding)
    expect(await followNode(provider).sync()).toEqual(valuesIn(chain.getBlocks()))
  })

  test.each([
    [100, 100, [...Array(600).fill(1), ...Array(200).fill(2)]],
    [20, 20, [...Array(100).fill(1), ...Array(40).fill(3)]],
    [10, 70, [...Array(60).fill(7), 8, ...Array(30).fill(7)]],
  ])('loses nothing when ranges of %i blocks have often held just %i logs', async (...row) => {
    const [rangeCap, logCap, counts] = row
    const { chain } = withBlocks(counts, logCap, 0)
    const { provider } = provide({ faults: { rangeCap, logCap } }, chain)
    const seen = await followNode(provider, {}, { finality: 8 }).sync()
    expect(seen).toEqual(valuesIn(chain.getBlocks()))
  })

  test.each([
    ['loses nothing when blocks have often held just that many', 20, [20, 20, 20, 20, 20, 25], 130],
    ['is ruled out by a longer answer', undefined, Array(12).fill(20), 80],
  ])('%s, where each receipt takes a request', async (_, logCap, counts, mostReceipts) => {
    const { chain, provider } = provide({ faults: { logCap } })
    let [value, receipts] = [0, 0]
    const node = tap(provider, ({ method }, next) => {
      receipts += Number(method === 'eth_getTransactionReceipt')
      return method === 'eth_getBlockReceipts' ? noMethod() : next()
    })
    const { sync } = followNode(node)
    for (const count of counts) {
      chain.mine(Array.from({ length: count }, () => transfer(++value)))
      expect(await sync()).toEqual(upTo(value))
    }
    expect(receipts).toBeLessThanOrEqual(mostReceipts)
  })

  test('is a named error where no receipt can make up for it', async () => {
    const node = tap(withBlocks([90, 90, 150], 100, 200).provider, (request, next) =>
      request.method.includes('Receipt') ? noMethod() : next(),
    )
    await expect(followNode(node).sync()).rejects.toThrow(/stops its answers at 100 logs, block 3/)
  })
})

describe('a cap', () => {
  const { chain } = grown(20_000, (number) => number % 499 === 0)

  test.each(
    [10, 37, 100, 137, 500, 1000, 1500, 2000].flatMap((cap) => [
      [cap, true],
      [cap, false],
    ]),
  )(
    'of %i blocks costs at most 1.3 times the fewest requests. It is named: %s',
    async (rangeCap, isNamed) => {
      const node = tap(provide({ faults: { rangeCap } }, chain).provider, (_, next) =>
        next().catch((error) => Promise.reject(isNamed ? error : rpcError(-32000))),
      )
      expect(await followNode(node).sync()).toEqual(valuesIn(chain.getBlocks()))
      expect(node.ranges().length).toBeLessThanOrEqual(1.3 * Math.ceil(20_000 / rangeCap))
    },
  )

  test.each([1000, 100])('of %i addresses keeps the logs of 1,001 in order', async (cap) => {
    const address = upTo(1001).map((index) => `0x${word(index).slice(-40)}`)
    const many = [{ address, abi: ERC20 }]
    const { chain, provider } = provide({ contracts: many })
    const mine = (first) =>
      chain.mine(
        [1000, 0, 500].map((at, index) => ({ ...transfer(first + index), address: address[at] })),
      )
    mine(1)
    growTo(chain, 200)
    mine(4)
    const node = tap(provider, (request, next) =>
      request.params[0]?.address?.length > cap
        ? Promise.reject(rpcError(-32602, 'too many addresses'))
        : next(),
    )
    expect(await followNode(node, { contracts: many }).sync()).toEqual(upTo(6))
  })
})

describe('an odd field', () => {
  const changing = (provider, changes) =>
    tap(provider, async (request, next) => {
      const change = changes[request.method]
      const answer = await next().catch((error) => (change ? undefined : Promise.reject(error)))
      return change ? change(answer) : answer
    })

  test('null stands for no logs', async () => {
    const { provider } = grown(1500, (number) => number === 1100 || number === 1499)
    const node = changing(provider, { eth_getLogs: (logs) => (logs.length > 0 ? logs : null) })
    expect(await followNode(node).sync()).toEqual([1100, 1499])
  })

  test('a log that the node marks as removed is left out', async () => {
    const { provider } = grown(200, (number) => number === 1 || number === 199)
    const node = changing(provider, {
      eth_getLogs: (logs) => logs.flatMap((log) => [log, { ...log, data: word(9), removed: true }]),
    })
    expect(await followNode(node).sync()).toEqual([1, 199])
  })

  test("a stranger's transaction stops no store", async () => {
    const { chain, provider } = provide()
    chain.mine([{ type: 'Other' }, transfer(1)])
    const odd = { from: null, to: '0x', value: '12', input: null, nonce: word(-1), type: '0x7e' }
    const node = changing(provider, {
      eth_getBlockByNumber: ({ transactions: [first, ...rest], ...block }) => ({
        ...block,
        transactions: [{ ...first, ...odd }, ...rest],
      }),
      eth_getBlockReceipts: ([, ours]) => [
        { ...ours, gasUsed: null },
        { transactionHash: word(5) },
      ],
      eth_getTransactionReceipt: () => null,
    })
    const { actions } = await rpcSource(node, { contracts, transactions: true }).getLastBlock()
    expect(actions.map(({ payload }) => payload)).toMatchObject([
      { from: `0x${'0'.repeat(40)}`, to: null, value: 12n, input: '0x', status: 'unknown' },
      { status: 'success', gasUsed: 0n },
      { value: 1n },
    ])
  })

  test('traces are matched by txHash', async () => {
    const { chain, provider } = provide()
    const [, { hash }] = chain.mine([transfer(1), transfer(2)]).actions
    const result = {
      type: 'CALL',
      calls: [{ type: 'CALL', from: ALICE, to: BOB }, { type: 'STOP' }],
    }
    const read = (traces) =>
      rpcSource(changing(provider, { debug_traceBlockByHash: () => traces }), {
        calls: true,
      }).getLastBlock()
    expect((await read([{ txHash: hash, result }])).actions).toMatchObject([
      { hash, payload: { to: BOB } },
      { hash, payload: { kind: 'stop' } },
    ])
    await expect(read([{ result }])).rejects.toThrow(/number of traces/)
    await expect(read([{ txHash: hash, error: 'timeout' }])).rejects.toThrow(/the trace of/)
    await expect(read([{ txHash: word(5), result }])).rejects.toThrow(/a transaction of block 1/)
  })

  test('logs of no transaction have keys of their own', async () => {
    const { chain, provider } = provide()
    const node = changing(provider, {
      eth_getLogs: (logs) =>
        logs.map((log) => (log.data === word(3) ? log : { ...log, transactionHash: word(0) })),
    })
    const keys = []
    const effects = effectsMiddleware([{ type: 'Transfer', run: (_, { key }) => keys.push(key) }])
    const { sync } = followNode(node, {}, { middleware: [effects] })
    await sync()
    const [one, two, three] = upTo(3).map((value) =>
      chain.mine([{ ...transfer(value), address: TOKEN }]),
    )
    await sync()
    await effects.idle()
    expect(keys).toEqual([one, two, three.actions[0]].map(({ hash }) => `Transfer:${hash}:0`))
  })
})
