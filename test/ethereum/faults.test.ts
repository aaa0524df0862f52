import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import {
  followNode,
  growTo,
  hex,
  provide,
  serve,
  tap,
  transfer,
  valuesIn,
} from '../helpers/ethereum.js'

describe('each fault', () => {
  function withFaults(faults) {
    const staged = provide({ faults })
    growTo(staged.chain, 20, () => true)
    const many = (...request) =>
      Promise.all(
        Array.from({ length: 200 }, () => staged.call(...request).catch((error) => error.code)),
      )
    return { ...staged, many }
  }

  test('is off by default, and follows its seed', async () => {
    const heights = (faults) => withFaults(faults).many('eth_blockNumber')
    expect(new Set(await heights())).toEqual(new Set([hex(20)]))
    const lagging = await heights({ lag: 0.5, seed: 1 })
    expect(new Set(lagging)).toEqual(new Set([17, 18, 19, 20].map(hex)))
    expect(await heights({ lag: 0.5, seed: 1 })).toEqual(lagging)
    expect(await heights({ lag: 0.5, seed: 2 })).not.toEqual(lagging)
  })

  test('lag hides the newest block, and cuts a range short', async () => {
    const { chain, call } = withFaults({ lag: 1 })
    const { hash, actions } = chain.getLastBlock()
    expect([
      await call('eth_getBlockByHash', hash),
      await call('eth_getTransactionReceipt', actions[0].hash),
    ]).toEqual([null, null])
    await expect(call('eth_getLogs', { blockHash: hash })).rejects.toMatchObject({ code: -32000 })
    expect([17, 18, 19]).toContain(
      (await call('eth_getLogs', { fromBlock: '0x1', toBlock: hex(20) })).length,
    )
  })

  test('nullBlock, rangeCap and rateLimit refuse, and staging still works', async () => {
    expect(await withFaults({ nullBlock: 1 }).call('eth_getBlockByNumber', '0x1')).toBeNull()
    const { call } = withFaults({ rangeCap: 5 })
    expect(await call('eth_getLogs', { fromBlock: '0x1', toBlock: '0x5' })).toHaveLength(5)
    await expect(call('eth_getLogs', { fromBlock: '0x1', toBlock: '0x6' })).rejects.toMatchObject({
      code: -32005,
    })
    await call('chainfold_setFaults', { rateLimit: 1 })
    await expect(call('eth_blockNumber')).rejects.toMatchObject({
      code: 429,
      data: { retryAfter: 1 },
    })
    expect(await call('chainfold_mine')).toMatchObject({ number: hex(21) })
  })

  test('hang never answers', async () => {
    const { call } = withFaults({ hang: 1 })
    expect(
      await Promise.race([
        call('eth_blockNumber'),
        new Promise((resolve) => setImmediate(resolve, 'hung')),
      ]),
    ).toBe('hung')
  })

  test('notifications are dropped, repeated, or lost with the socket', async () => {
    const { chain, provider, call } = withFaults()
    await call('eth_subscribe', 'newHeads')
    const events = []
    for (const name of ['message', 'disconnect', 'connect'])
      provider.on(name, () => events.push(name))
    for (const faults of [{ dropNotification: 1 }, { repeatNotification: 1 }, { dropSocket: 1 }]) {
      provider.setFaults(faults)
      await call('eth_blockNumber').catch(({ code }) => events.push(code))
      chain.mine()
    }
    expect(events).toEqual(['message', 'message', 'disconnect', 'connect', 4900])
  })

  test('reorg replaces 1 to 3 blocks, and loses no transaction', async () => {
    const { chain, many } = withFaults({ reorg: 0.2 })
    const depths = new Set()
    chain.subscribe(({ reverted }) => depths.add(reverted.length))
    await many('eth_blockNumber')
    expect(depths).toEqual(new Set([1, 2, 3]))
    chain.mine()
    expect(valuesIn(chain.getBlocks()).sort((a, b) => a - b)).toEqual(
      Array.from({ length: 20 }, (_, index) => index + 1),
    )
  })
})

const ALL_FAULTS = {
  lag: 0.15,
  nullBlock: 0.1,
  rangeCap: 40,
  rateLimit: 0.05,
  retryAfter: 0,
  hang: 0.01,
  dropNotification: 0.3,
  repeatNotification: 0.3,
  dropSocket: 0.02,
  reorg: 0.03,
  emptyLogs: 0.2,
  logCap: 10,
}

/** Our node has no traces. These go through its faults all the same. */
const withTraces = (provider) =>
  tap(provider, async (request, next) => {
    if (request.method !== 'debug_traceBlockByHash') return next()
    const block = await next({ method: 'eth_getBlockByHash', params: [request.params[0], false] })
    return block?.transactions.map((txHash) => ({ txHash, result: { type: 'CALL' } })) ?? null
  })

test.each([
  ['a provider', 'provider', 12, {}],
  ['HTTP', 'url', 3, {}],
  ['a WebSocket', 'wsUrl', 3, {}],
  ['a provider, with transactions and calls', 'provider', 4, { transactions: true, calls: true }],
  ['a provider, following `safe`', 'provider', 4, { follow: 'safe' }],
])(
  'under all faults at once, over %s, every commit is a plain fold, and the store ends at the head',
  async (_, way, numRuns, options) => {
    const move = fc.oneof(
      fc
        .nat(2)
        .map(
          (count) => (chain, next) =>
            chain.mine([...chain.getPending(), ...Array.from({ length: count }, next)]),
        ),
      fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 5 })).map(
        ([depth, length]) =>
          (chain, next) =>
            chain.reorg({ depth, blocks: Array.from({ length }, () => [next()]) }),
      ),
    )
    let commitCount = 0
    const property = fc.asyncProperty(
      fc.nat(),
      fc.array(move, { minLength: 10, maxLength: 15 }),
      async (seed, moves) => {
        const node = await serve({ faults: { ...ALL_FAULTS, seed }, finality: 4 })
        const { chain } = node
        growTo(chain, 250, (number) => number % 9 === 0)
        const { store, source } = followNode(
          options.calls ? withTraces(node.provider) : node[way],
          { timeoutMs: way === 'provider' ? 5 : 100, ...options },
          { finality: 60, pollIntervalMs: 5, onError() {} },
        )
        const commits = []
        store.subscribe(() => commits.push([store.getHead(), store.getState().values]))
        store.start()

        let value = 1000
        for (const play of moves) {
          play(chain, () => transfer(value++))
          await store.sync().catch((error) => expect(error.name).toBe('SourceError'))
        }
        // The faults stay on, but the chain stands still.
        node.provider.setFaults({ ...ALL_FAULTS, seed, reorg: 0 })
        const highest = Math.max(
          ...commits.map(([head]) => head.number),
          chain.getLastBlock().number,
        )
        growTo(chain, highest + 3)
        const goal = chain.getBlock(highest + (options.follow ? 1 : 3))
        while (store.getHead()?.hash !== goal.hash)
          await store.sync().catch((error) => expect(error.name).toBe('SourceError'))
        store.close()
        source.close()

        for (const [head, seen] of commits) {
          const branch = []
          for (
            let block = chain.getBlock(head.hash);
            block;
            block = chain.getBlock(block.parentHash)
          )
            branch.unshift(block)
          expect(seen).toEqual(valuesIn(branch))
        }
        commitCount += commits.length
      },
    )
    await fc.assert(property, { seed: 3, numRuns, endOnFailure: true })
    expect(commitCount).toBeGreaterThan(numRuns * 5)
  },
)
