import { once } from 'node:events'
import { createServer } from 'node:http'
import { rpcSource } from 'chainfold/ethereum'
import { BrowserProvider, JsonRpcProvider } from 'ethers'
import { createPublicClient, custom, http } from 'viem'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { readError } from '../../../src/ethereum/source/readError.js'
import {
  fakeTimers,
  followNode,
  grown,
  provide,
  rpcError,
  serve,
  TOKEN,
  tap,
} from '../../helpers/ethereum.js'

test.each([
  ['rate limit', -32005, 'rate limited'],
  ['rate limit', -32005, 'project ID request rate exceeded'],
  ['rate limit', -32007, '25/second request limit reached'],
  ['rate limit', -32016, 'over rate limit'],
  ['rate limit', 429, 'Your app has exceeded its compute units per second capacity.'],
  ['quota', 429, 'Monthly capacity limit exceeded.'],
  ['quota', -32600, 'Monthly capacity limit exceeded.'],
  ['quota', -32005, 'daily request count exceeded, request rate limited'],
  ['rate limit', 429, '25 requests per second. Upgrade your monthly plan to increase your quota'],
  ['other', -32015, 'VM execution error.'],
  ['quota', 402, 'Payment Required'],
  ['cap', -32005, 'query returned more than 10000 results'],
  ['cap', -32600, 'you can make eth_getLogs requests with up to a 10 block range'],
  ['filter cap', -32602, 'exceed max addresses or topics per search position'],
  ['missing method', -32004, 'no'],
  ['missing method', undefined, 'The method eth_getBlockReceipts does not exist/is not available'],
  ['revert', 3, 'execution reverted: daily rate limit exceeded'],
  ['other', -32000, 'header not found'],
])('a %s: %s %s', (kind, code, message) => {
  expect(readError({ code, message }).kind).toBe(kind)
  const wrapped = { code: -32603, message: 'Internal JSON-RPC error.', data: { code, message } }
  expect(readError(wrapped).kind).toBe(kind)
})

test('a rate limit that has only its words pauses all requests', async () => {
  fakeTimers()
  const end = Date.now() + 2000
  let refused = 0
  const node = tap(grown(2000, (number) => number === 7).provider, (request, next) =>
    request.params[0]?.fromBlock && Date.now() < end
      ? Promise.reject(rpcError(-32005, `rate limited ${++refused}`))
      : next(),
  )
  const synced = followNode(node).sync()
  await vi.runAllTimersAsync()
  expect([await synced, refused, node.ranges().at(refused)]).toEqual([[7], 4, [0, 999]])
})

test('a cap in the words of a rate limit is found in the end', async () => {
  fakeTimers()
  const node = tap(grown(500, (number) => number === 7).provider, (request, next) =>
    request.params[0]?.toBlock - request.params[0]?.fromBlock >= 50
      ? Promise.reject(rpcError(-32005, 'method eth_getLogs in batch triggered rate limit'))
      : next(),
  )
  const { store, seen } = followNode(node, {}, { onError() {} })
  store.start()
  await vi.advanceTimersByTimeAsync(1_800_000)
  expect([seen(), store.getStatus().phase]).toEqual([[7], 'synced'])
})

describe('a spent quota', () => {
  const ALCHEMY = { code: 429, message: 'Monthly capacity limit exceeded for SECRETKEY.' }
  const INFURA = {
    code: 402,
    message: 'Payment Required',
    details: 'You have reached your daily credit limit',
  }

  test.each([
    [429, { error: ALCHEMY }, /Monthly capacity limit exceeded for …/],
    [429, ALCHEMY.message, /Monthly capacity limit exceeded for …/],
    [402, { error: INFURA }, /Payment Required: You have reached your daily credit limit/],
  ])('with HTTP %i is told in the words of the provider', async (status, body, words) => {
    const server = createServer((_, response) =>
      response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body)),
    )
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => server.close().closeAllConnections())
    const url = `http://127.0.0.1:${server.address().port}/SECRETKEY`
    const error = await followNode(url).sync().catch(String)
    expect(error).toMatch(words)
    expect(error).toMatch(/in 1 attempt: .*quota is spent/)
    expect(error).not.toMatch(/SECRETKEY|concurrency/)
    const viem = createPublicClient({ transport: http(url, { retryCount: 0 }) })
    await expect(followNode(viem).sync()).rejects.toThrow(/quota is spent/)
  })

  test.each([0, 1, 4, 9, 12, 30, 200])(
    'after %i requests costs at most 20 more, and nothing else',
    async (quota) => {
      const { provider } = grown(3000, (number) => number % 500 === 0, { faults: { quota } })
      const node = tap(provider)
      const { sync } = followNode(node)
      await expect(sync()).rejects.toThrow(/monthly capacity limit exceeded/)
      expect(node.requests.length).toBeLessThanOrEqual(quota + 20)
      provider.setFaults({})
      expect(await sync()).toEqual([500, 1000, 1500, 2000, 2500, 3000])
    },
  )

  test('is HTTP 402 on our node', async () => {
    const { url } = await serve({ faults: { quota: 0 } })
    const body = JSON.stringify({ id: 1, method: 'eth_blockNumber' })
    expect((await fetch(url, { method: 'POST', body })).status).toBe(402)
  })
})

describe("a node's error keeps its code, data and words", () => {
  const wallet = (provider, wrap) => ({
    request: (request) =>
      provider.request(request).catch(({ code, message, data }) => {
        throw {
          code: -32603,
          message: 'Internal JSON-RPC error.',
          data: wrap({ code, message, data }),
        }
      }),
  })
  const ways = {
    'a wallet': ({ provider }) => wallet(provider, (inner) => inner),
    'a wallet with originalError': ({ provider }) =>
      wallet(provider, (originalError) => ({ originalError })),
    viem: ({ provider }) => createPublicClient({ transport: custom(provider, { retryCount: 0 }) }),
    'ethers over HTTP': ({ url }) => new JsonRpcProvider(url, 31337, { staticNetwork: true }),
    'ethers over a wallet': ({ provider }) =>
      new BrowserProvider(wallet(provider, (inner) => inner)),
  }

  test.each(Object.keys(ways))('through %s', async (way) => {
    const call = ({ data }) => {
      throw data === '0x01'
        ? Object.assign(rpcError(3, 'execution reverted: too low'), { data: '0xabcd' })
        : rpcError(-32000, 'missing trie node')
    }
    const node = await serve({ call })
    const source = rpcSource(ways[way](node), {})
    const failureOf = (data) => source.call({ to: TOKEN, data }, node.chain.getLastBlock())
    await expect(failureOf('0x01')).rejects.toMatchObject({
      name: 'RpcError',
      code: 3,
      data: '0xabcd',
      message: 'eth_call failed: execution reverted: too low',
    })
    await expect(failureOf('0x02')).rejects.toMatchObject({
      code: -32000,
      message: 'eth_call failed: missing trie node',
    })
  })
})

test('a node that takes only a number is read at that block, and never at its rival', async () => {
  const { chain, provider } = provide({ getBalance: (_, block) => BigInt(block.timestamp) })
  const node = tap(provider, (request, next) =>
    request.method === 'eth_getBalance' && !/^0x.{1,9}$/.test(request.params[1])
      ? Promise.reject(new Error('header not found'))
      : next(),
  )
  const source = rpcSource(node, {})
  const orphan = chain.mine([], { timestamp: 5 })
  chain.mine()
  expect(await source.getBalance(TOKEN, orphan)).toBe(5n)
  chain.reorg({ depth: 2, timestamps: [6, 7, 8] })
  await expect(source.getBalance(TOKEN, orphan)).rejects.toThrow(/may have been orphaned/)
  expect(await source.getBalance(TOKEN, chain.getBlock(1).hash)).toBe(6n)
})
