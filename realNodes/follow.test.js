import { deepEqual, equal, rejects } from 'node:assert/strict'
import { test } from 'node:test'
import { createChain, createStore, defineReducer } from 'chainfold'
import { createProvider, rpcSource } from 'chainfold/ethereum'
import { BrowserProvider, id, toBeHex } from 'ethers'
import { behindMetaMask, NODES } from './nodes.js'

// With data, it stores that word and logs Set(word). With 1 byte it reverts. With none it gives the word.
const RUNTIME = `3615603d5736600114604957600035806000556000527f${id('Set(uint256)').slice(2)}60206000a1005b60005460005260206000f35b60ab60005360016000fd`
const CODE = `0x6054600c60003960546000f3${RUNTIME}`
const abi = ['event Set(uint256 value)']
const values = defineReducer({
  initialState: [],
  on: { Set: (list, { payload }) => void list.push(Number(payload.value)) },
})

async function deployOn(node) {
  const call = (method, ...params) => node.request({ method, params })
  const [from] = await call('eth_accounts')
  const send = (fields) => call('eth_sendTransaction', { from, gas: '0x30000', ...fields })
  const { contractAddress: to } = await call(
    'eth_getTransactionReceipt',
    await send({ data: CODE }),
  )
  const set = (value) => send({ to, data: toBeHex(value, 32), value: toBeHex(value) })
  return { call, to, set }
}

function follow(provider, address, sourceOptions, storeOptions) {
  const source = rpcSource(provider, { contracts: [{ address, abi }], ...sourceOptions })
  const store = createStore({
    source,
    reducers: { values },
    retry: { delayMs: 1 },
    ...storeOptions,
  })
  async function sync() {
    await provider.look?.()
    await store.sync()
    return store.getState().values
  }
  return { source, store, sync }
}

const WAYS = {
  directly: (node) => node,
  'through ethers': (node) => new BrowserProvider(node, undefined, { cacheTimeout: -1 }),
  'through MetaMask': behindMetaMask,
}

for (const [name, start] of Object.entries(NODES)) {
  for (const [way, connect] of Object.entries(WAYS)) {
    test(`follows and reads ${name}, ${way}`, async (context) => {
      const node = await start(context)
      const { call, to, set } = await deployOn(node)
      const { source, store, sync } = follow(connect(node, context), to, { transactions: true })
      const readAt = async (block) => [
        Number(await source.call({ to }, block)),
        await source.getBalance(to, block),
      ]

      await set(17)
      deepEqual(await sync(), [17])
      const first = store.getHead()
      const snapshot = await call('evm_snapshot')
      await set(18)
      deepEqual(await sync(), [17, 18])
      const orphan = store.getHead()
      deepEqual(
        [await readAt(orphan), await readAt(first)],
        [
          [18, 35n],
          [17, 17n],
        ],
      )
      // At a number, MetaMask asks again for ten seconds, and then drops the reason.
      if (connect !== behindMetaMask)
        await rejects(source.call({ to, data: '0x01' }, first), { data: '0xab', message: /revert/ })

      await call('evm_revert', snapshot)
      await set(19)
      await set(20)
      deepEqual(await sync(), [17, 19, 20])
      deepEqual(await readAt(await source.getBlock(orphan.number)), [19, 36n])
      await rejects(readAt(orphan), /orphaned/)
    })
  }
}

test("follows Hardhat's filler blocks, and names a reset", async (context) => {
  const node = await NODES.Hardhat(context)
  const { call, to, set } = await deployOn(node)
  const { store, sync } = follow(node, to, {}, { finality: 20 })
  await set(17)
  await sync()
  const snapshot = await call('evm_snapshot')
  await call('hardhat_mine', '0xa')
  await set(18)
  deepEqual(await sync(), [17, 18])

  await call('evm_revert', snapshot)
  await set(19)
  await call('hardhat_mine', '0x3e8')
  await set(20)
  deepEqual(await sync(), [17, 19, 20])
  equal(store.getHead().number, 1004)

  await call('hardhat_reset')
  await rejects(sync(), /dev node that was reset/)
})

test("MetaMask's cache gives no other block's value, on a node that takes hashes", async (context) => {
  const chain = createChain()
  const node = createProvider(chain, { call: (_, block) => toBeHex(block.timestamp, 32) })
  const blocks = [chain.mine([], { timestamp: 5 }), chain.mine([], { timestamp: 6 })]
  blocks.push(...chain.reorg({ depth: 1, blocks: [[]], timestamps: [7] }).applied)
  const source = rpcSource(behindMetaMask(node, context), {})
  for (const block of blocks)
    equal(Number(await source.call({ to: `0x${'1'.repeat(40)}` }, block)), block.timestamp)
})
