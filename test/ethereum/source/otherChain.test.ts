import { EventEmitter } from 'node:events'
import { createChain, effectsMiddleware, memoryStorage, openStore } from 'chainfold'
import { observeBalance, rpcSource } from 'chainfold/ethereum'
import { describe, expect, test, vi } from 'vitest'
import {
  BOB,
  contracts,
  fakeTimers,
  followNode,
  growTo,
  isLogs,
  provide,
  rpcError,
  transfer,
  values,
  word,
} from '../../helpers/ethereum.js'

function nodeOf(chainId, height, seed = chainId) {
  const chain = createChain({ difficulty: 0, seed })
  chain.mine([transfer(chainId)])
  return provide({ chainId, getBalance: () => BigInt(chainId) }, growTo(chain, height))
}

/** It serves one node at a time. */
function walletOn(first) {
  const wallet = Object.assign(new EventEmitter(), {
    node: first,
    async request(request) {
      wallet.onRequest?.(request)
      if (request.method === 'eth_subscribe') throw rpcError(4200)
      return wallet.node.provider.request(request)
    },
    switchTo(node) {
      wallet.node = node
      wallet.emit('chainChanged')
    },
  })
  return wallet
}

const BOTH_IDS = /follows chain 1, and the node is now on chain 137/

describe('a wallet that changes its chain', () => {
  test.each([
    [3, 5],
    [3, 1],
    [300, 5],
    [300, 900],
  ])(
    'under a store at block %i, to one at %i, changes nothing until it is back',
    async (ours, theirs) => {
      const [home, away] = [nodeOf(1, ours), nodeOf(137, theirs)]
      const wallet = walletOn(home)
      const run = vi.fn()
      const middleware = [effectsMiddleware([{ type: 'Transfer', run }])]
      const { store, sync, seen } = followNode(wallet, {}, { middleware })
      await sync()
      run.mockClear()
      wallet.switchTo(away)
      await expect(sync()).rejects.toThrow(BOTH_IDS)
      expect([seen(), store.getStatus().sourceHead.number, run.mock.calls]).toEqual([[1], ours, []])
      wallet.switchTo(home)
      home.chain.mine([transfer(2)])
      expect(await sync()).toEqual([1, 2])
    },
  )

  test.each([2, 3, 5, 8, 13, 40])(
    'just before request %i of a first sync mixes nothing',
    async (at) => {
      const [home, away] = [nodeOf(1, 200), nodeOf(137, 200)]
      const wallet = walletOn(home)
      let count = 0
      wallet.onRequest = () => ++count === at + 3 && wallet.switchTo(away)
      const { sync, seen } = followNode(wallet)
      await expect(sync()).rejects.toThrow(BOTH_IDS)
      expect(seen()).not.toContain(137)
      wallet.switchTo(home)
      expect(await sync()).toEqual([1])
    },
  )

  test('for one range and back again loses no log', async () => {
    const [home, away] = [
      nodeOf(1, 200),
      provide({ chainId: 137 }, growTo(createChain({ difficulty: 0 }), 200)),
    ]
    const wallet = walletOn(home)
    let hasLeft = false
    wallet.onRequest = (request) => {
      if (wallet.node === away) wallet.switchTo(home)
      if (hasLeft || !isLogs(request) || !request.params[0].fromBlock) return
      hasLeft = true
      wallet.switchTo(away)
    }
    expect([await followNode(wallet).sync(), hasLeft]).toEqual([[1], true])
  })

  test('after a stored store has opened leaves its data as it was', async () => {
    const wallet = walletOn(nodeOf(1, 3))
    const home = wallet.node
    const storage = memoryStorage()
    const open = () =>
      openStore({ source: rpcSource(wallet, { contracts }), reducers: { values }, storage })
    const first = await open()
    await first.sync()
    await first.close()
    const second = await open()
    wallet.switchTo(nodeOf(137, 5))
    await expect(second.sync()).rejects.toThrow(/chain 1,.*chain 137/)
    await second.close()
    wallet.switchTo(home)
    const third = await open()
    expect(third.getState().values).toEqual([1])
    await third.close()
  })

  test('gives a polled balance no value of the other chain', async () => {
    fakeTimers()
    const wallet = walletOn(nodeOf(1, 3))
    const [errors, balances] = [[], []]
    const { store } = followNode(wallet, {}, { onError: (error) => errors.push(error) })
    await store.sync()
    observeBalance(store, { address: BOB, intervalMs: 10 }).subscribe((each) => balances.push(each))
    await vi.advanceTimersByTimeAsync(15)
    wallet.switchTo(nodeOf(137, 5))
    await vi.advanceTimersByTimeAsync(15)
    expect([balances, errors[0].message]).toEqual([[1n], expect.stringMatching(BOTH_IDS)])
  })
})

describe('a dev node that was reset', () => {
  const withOtherGenesis = ({ provider }) => ({
    provider: {
      async request(request) {
        const answer = await provider.request(request)
        if (answer?.number === '0x0') return { ...answer, hash: word(7) }
        return answer?.number === '0x1' ? { ...answer, parentHash: word(7) } : answer
      },
    },
  })

  test.each([
    ['the same genesis, and no block yet', 300, () => provide({ chainId: 1 })],
    ['the same genesis, and a few blocks', 300, () => nodeOf(1, 5, 'again')],
    ['the same genesis, and more blocks', 300, () => nodeOf(1, 400, 'again')],
    ['another genesis', 300, () => withOtherGenesis(nodeOf(1, 5, 'again'))],
    ['another genesis, under a young store', 3, () => withOtherGenesis(nodeOf(1, 5, 'again'))],
  ])('is named, with %s', async (_, height, reset) => {
    const wallet = walletOn(nodeOf(1, height))
    const { store, sync } = followNode(wallet)
    await sync()
    wallet.node = reset()
    await expect(sync()).rejects.toThrow(/dev node that was reset/)
    expect(store.getStatus()).toMatchObject({ phase: 'failed', head: { number: height } })
  })

  test('is not what a backend that lags far behind is', async () => {
    const { chain, provider } = nodeOf(1, 300)
    const { store, sync } = followNode(provider)
    await sync()
    chain.setHead(chain.getBlock(20).hash)
    await sync()
    expect(store.getStatus().phase).toBe('waiting')
  })
})
