import { createChain, createStore, defineReducer } from 'chainfold'
import { rpcSource } from 'chainfold/ethereum'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import {
  contracts,
  ERC20,
  fakeTimers,
  followNode,
  grown,
  provide,
  rpcError,
  TOKEN,
  transfer,
  word,
} from '../../helpers/ethereum.js'

const abi = ['function price() view returns (uint256)']
const readPrice = ({ readContract }) => readContract({ address: TOKEN, abi, functionName: 'price' })
const withPrice = async (block, context) => [
  ...block.actions,
  { type: 'Transfer', payload: { value: await readPrice(context) } },
]
const byTime = { call: (_, block) => word(block.timestamp) }

test('reads are pinned to each block, in a range, near the head, and after a reorg', async () => {
  const { chain, provider } = grown(300, (number) => number === 1 || number === 300, byTime)
  const { sync, source } = followNode(provider, { enrich: withPrice })
  expect(await sync()).toEqual([1, 12, 300, 3600])
  chain.reorg({ depth: 1, blocks: [[transfer(7)]], timestamps: [3601] })
  expect(await sync()).toEqual([1, 12, 7, 3601])
  const [log, added] = (await source.getLastBlock()).actions
  expect(added.hash).toBe(log.hash)
  expect((await source.getIdentity()).reads).toContain('enrich')
})

test('a failure is retried, and then told with its block', async () => {
  let failures = 2
  const { chain, provider } = grown(300, (number) => number === 1 || number === 300, byTime)
  const enrich = (...args) =>
    failures-- > 0 ? Promise.reject(new Error('no gateway')) : withPrice(...args)
  const { sync, seen } = followNode(provider, { enrich })
  expect(await sync()).toEqual([1, 12, 300, 3600])
  failures = Infinity
  chain.mine([transfer(5)])
  await expect(sync()).rejects.toThrow(/`enrich` failed on block 301: no gateway/)
  expect(seen()).toHaveLength(4)
})

test("a `catch` takes a revert, and cannot hide the node's own fault", async () => {
  const answers = [rpcError(-32000, 'header not found'), rpcError(-32000, 'header not found')]
  function call(_, block) {
    if (block.number === 2) throw rpcError(3, 'execution reverted')
    if (answers.length > 0) throw answers.pop()
    return word(6)
  }
  const enrich = async (block, context) => [
    ...block.actions,
    { type: 'Transfer', payload: { value: await readPrice(context).catch(() => 18n) } },
  ]
  expect(await followNode(grown(2, () => true, { call }).provider, { enrich }).sync()).toEqual([
    1, 6, 2, 18,
  ])
})

test.each([
  [() => undefined, /gave undefined, and not a list/],
  [() => [{ type: 'Added' }], /left out a Transfer/],
  [() => new Promise(() => {}), /took longer than `timeoutMs`/],
])('a wrong `enrich` is told what to do (%#)', async (enrich, message) => {
  fakeTimers()
  const source = rpcSource(grown(1, () => true).provider, { contracts, enrich })
  const told = expect(source.getLastBlock()).rejects.toThrow(message)
  await vi.runAllTimersAsync()
  await told
})

describe('a handler that can never run', () => {
  function warningsFor(types, options) {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    const on = Object.fromEntries(types.map((type) => [type, () => {}]))
    const source = rpcSource(provide({}, createChain()).provider, { contracts, ...options })
    createStore({ source, reducers: { token: defineReducer({ initialState: {}, on }) } }).close()
    return warn.mock.calls.flat()
  }

  test.each([
    [
      'Transfer',
      { contracts: [{ name: 'Token', abi: ERC20 }] },
      'The nearest type is "Token:Transfer"',
    ],
    ['Transfers', {}, 'The nearest type is "Transfer"'],
    ['Transfers', { enrich: withPrice }, 'The nearest type is "Transfer"'],
    ['ethereum/call', {}, 'Give rpcSource `calls: true`'],
  ])('%s is told of once', (type, options, advice) => {
    expect(warningsFor([type], options)).toEqual([
      expect.stringContaining(`"${type}" of reducer "token". ${advice}.`),
    ])
  })

  test('is not one for an event, or for what `enrich` may add', () => {
    expect(warningsFor(['Transfer', 'Price'], { enrich: withPrice })).toEqual([])
  })
})
