import {
  batch,
  createChain,
  createRecording,
  createReplay,
  createStore,
  createTracker,
  drawTree,
  loadChain,
  saveChain,
} from 'chainfold'
import { createProvider, rpcSource } from 'chainfold/ethereum'
import { startNode } from 'chainfold/node'
import { BrowserProvider, Contract, JsonRpcProvider, Transaction, Wallet } from 'ethers'
import fc from 'fast-check'
import {
  encodeFunctionData,
  fromRlp,
  keccak256,
  parseGwei,
  serializeTransaction,
  toRlp,
} from 'viem'
import { describe, expect, onTestFinished, test } from 'vitest'
import {
  abi,
  bankOptions,
  KEY,
  mint,
  openBank,
  SIGNER,
  signer,
  Transfer,
  token,
} from '../helpers/bank.js'
import { ALICE, BOB, hex, OTHER, provide, TOKEN, word } from '../helpers/ethereum.js'

const FEES = { maxFeePerGas: parseGwei('10'), maxPriorityFeePerGas: parseGwei('2') }
const sign = (fields) =>
  signer.signTransaction({
    chainId: 31_337,
    nonce: 0,
    to: BOB,
    gas: 90_000n,
    ...(fields?.gasPrice ? {} : FEES),
    ...fields,
  })
const spend = (from, value) => Transfer({ from, to: OTHER, value })

describe.each([
  ['an account of the node', ALICE],
  ['a private key', signer],
])('viem, with %s,', (_, account) => {
  const address = account.address ?? account

  test('simulates, sends and waits', async () => {
    const { chain, client, of, balanceOf } = openBank({ automine: true })
    expect((await client.requestAddresses()).map((each) => each.toLowerCase())).toEqual([ALICE])
    const { request, result } = await client.simulateContract({
      ...of('transfer', BOB, 30n),
      account,
    })
    expect([result, await balanceOf(BOB)]).toEqual([true, 0n])
    const hash = await client.writeContract(request)
    expect(await client.waitForTransactionReceipt({ hash })).toMatchObject({
      status: 'success',
      from: address.toLowerCase(),
      to: TOKEN,
      effectiveGasPrice: parseGwei('2'),
      logs: [{ transactionHash: hash, data: word(30) }],
    })
    expect([await balanceOf(BOB), chain.getLastBlock().number]).toEqual([30n, 2])
    await expect(client.writeContract({ ...of('transfer', BOB, 71n), account })).rejects.toThrow(
      /balance too low/,
    )
    expect(chain.getPending()).toEqual([])
  })

  test.each([
    ['repriced', (first) => ({ to: TOKEN, data: first.input }), 30n],
    ['cancelled', () => ({ to: address, value: 0n }), 0n],
  ])('hears that a transaction was %s', async (reason, replace, paid) => {
    const { chain, client, of, balanceOf } = openBank()
    const hash = await client.writeContract({ ...of('transfer', BOB, 30n), account })
    const first = await client.getTransaction({ hash })
    let heard
    const waiting = client.waitForTransactionReceipt({
      hash,
      onReplaced: (event) => {
        heard = event.reason
      },
    })
    const again = { ...replace(first), account, nonce: first.nonce }
    await new Promise((resolve) => setTimeout(resolve, 50))
    await expect(client.sendTransaction({ ...again, gas: 90_000n })).rejects.toThrow(
      /replacement transaction underpriced/,
    )
    const second = await client.sendTransaction({ ...again, ...FEES })
    chain.mine()
    expect([(await waiting).transactionHash, heard, await balanceOf(BOB)]).toEqual([
      second,
      reason,
      paid,
    ])
  })
})

describe.each([
  ['an account of the node', (provider) => provider.getSigner()],
  ['a private key', (provider) => new Wallet(KEY, provider)],
])('ethers, with %s,', (_, signerOf) => {
  const settings = { pollingInterval: 5, cacheTimeout: -1 }
  async function connect(provider) {
    onTestFinished(() => provider.destroy())
    const wallet = await signerOf(provider)
    return { wallet, contract: new Contract(TOKEN, abi, wallet) }
  }

  test('simulates, sends and waits over HTTP', async () => {
    const { chain } = openBank()
    const node = await startNode(chain, { ...bankOptions, automine: true })
    onTestFinished(node.close)
    const { contract } = await connect(new JsonRpcProvider(node.url, undefined, settings))
    expect(await contract.transfer.staticCall(BOB, 30n)).toBe(true)
    const { status, type, logs } = await (await contract.transfer(BOB, 30n)).wait()
    expect([status, type, logs[0].args.value, await contract.balanceOf(BOB)]).toEqual([
      1,
      2,
      30n,
      30n,
    ])
    await expect(contract.transfer(BOB, 71n)).rejects.toMatchObject({
      code: 'CALL_EXCEPTION',
      reason: 'balance too low',
    })
  })

  test('hears of a speed-up, and of a used nonce', async () => {
    const { chain, provider } = openBank()
    const { wallet, contract } = await connect(new BrowserProvider(provider, undefined, settings))
    // On any node, ethers looks for a replacement only of what the signer itself sent.
    const first = await wallet.sendTransaction(
      await contract.transfer.populateTransaction(BOB, 30n),
    )
    const { hash } = await contract.transfer(BOB, 30n, { nonce: first.nonce, ...FEES })
    chain.mine()
    await expect(first.wait()).rejects.toMatchObject({
      code: 'TRANSACTION_REPLACED',
      reason: 'repriced',
      hash,
    })
    await expect(wallet.sendTransaction({ to: BOB, nonce: 0 })).rejects.toMatchObject({
      code: 'NONCE_EXPIRED',
    })
  })
})

test.each([
  ['legacy', { gasPrice: 5n }],
  ['EIP-2930', { gasPrice: 5n, accessList: [{ address: TOKEN, storageKeys: [word(1)] }] }],
  ['EIP-1559', { value: 9n }],
])(
  'a signed %s transaction keeps its hash, and its fields give that hash again',
  async (_, fields) => {
    const { chain, provider, client, call, of } = openBank()
    const data = fields.value ? undefined : encodeFunctionData(of('transfer', BOB, 1n))
    const raw = await sign({ ...fields, data, to: data ? TOKEN : BOB })
    const hash = await call('eth_sendRawTransaction', raw)
    expect(hash).toBe(keccak256(raw))
    expect(await client.getTransaction({ hash })).toMatchObject({ from: SIGNER, blockHash: null })
    chain.mine()
    await call('chainfold_reorg', { depth: 1, blocks: [[], [hash]] })

    const { transactions } = await client.getBlock({ includeTransactions: true })
    expect(serializeTransaction({ ...transactions[0], data: transactions[0].input })).toBe(raw)
    const seen = await new BrowserProvider(provider).getTransaction(hash)
    expect(Transaction.from(seen).hash).toBe(hash)
    const source = rpcSource(provider, { contracts: bankOptions.contracts, transactions: true })
    expect((await source.getLastBlock()).actions.map((action) => action.hash)).toEqual(
      data ? [hash, hash] : [hash],
    )
  },
)

test('pending nonces count up, and a transaction behind a gap waits for it', async () => {
  const { chain, client, call } = openBank({ automine: true })
  const counts = () =>
    Promise.all(
      ['latest', 'pending'].map((blockTag) =>
        client.getTransactionCount({ address: SIGNER, blockTag }),
      ),
    )
  const send = async (nonce) => call('eth_sendRawTransaction', await sign({ nonce }))
  const later = [await send(2), await send(1)]
  expect([chain.getLastBlock().number, chain.mine().actions, await counts()]).toEqual([
    1,
    [],
    [0, 0],
  ])
  const first = await send(0)
  expect(chain.getLastBlock().actions.map(({ hash }) => hash)).toEqual([first, ...later.reverse()])
  await call('evm_setAutomine', false)
  await send(3)
  expect(await counts()).toEqual([3, 4])
})

test('a staged action uses up a nonce, however its sender is spelled', async () => {
  const { chain, call } = openBank()
  await call('eth_sendRawTransaction', await sign())
  chain.mine()
  chain.reorg({ depth: 1, blocks: [[batch([], { from: signer.address, nonce: 0 })]] })
  chain.submit(batch([], { from: signer.address, nonce: 1 }))
  const hash = await call('eth_sendRawTransaction', await sign({ nonce: 1 }))
  expect(chain.mine().actions.map((action) => action.hash)).toEqual([hash])
})

describe('after a reorg', () => {
  test.each([
    [
      'the mempool',
      (chain) => {
        chain.reorg({ depth: 1, blocks: [[spend(SIGNER, 80n)]] })
        chain.mine()
      },
    ],
    [
      'a list',
      (chain) =>
        chain.reorg({ depth: 1, blocks: [[spend(SIGNER, 80n)], chain.getLastBlock().actions] }),
    ],
  ])('a payment that is no longer covered is mined from %s with status 0', async (_, reorg) => {
    const { chain, provider, client, of, balanceOf } = openBank({ automine: true })
    const stores = [chain, rpcSource(provider, { contracts: bankOptions.contracts })].map(
      (source) => createStore({ source, reducers: { token } }),
    )
    const trackers = stores.map((store) => createTracker(store))
    const hash = await client.writeContract({ ...of('transfer', BOB, 30n), account: signer })
    for (const tracker of trackers)
      tracker.track(hash, { expect: [Transfer({ from: SIGNER, to: BOB, value: 30n })] })
    await stores[1].sync()
    expect(trackers.map((tracker) => tracker.get(hash).status)).toEqual(['received', 'received'])
    expect(stores.map((store) => store.why(['token', 'balances', BOB])[0].action.hash)).toEqual([
      hash,
      hash,
    ])

    reorg(chain)
    expect(await client.getTransactionReceipt({ hash })).toMatchObject({
      status: 'reverted',
      logs: [],
    })
    expect([await balanceOf(BOB), await client.getTransactionCount(signer)]).toEqual([0n, 1])
    await stores[1].sync()
    for (const tracker of trackers) {
      expect(tracker.get(hash)).toMatchObject({
        status: 'failed',
        cause: 'reverted',
        message: expect.stringMatching(/balance too low/),
      })
      expect(tracker.optimistic.getState().token.balances.has(BOB)).toBe(false)
    }
    for (const store of stores) store.close()
    expect(drawTree(chain)).toContain('{reverted}')
  })

  test('a transaction does what its new block allows, and one that failed can succeed', async () => {
    const { chain, client, of, balanceOf } = openBank()
    await client.writeContract({ ...of('transfer', OTHER, 150n), account: ALICE, gas: 90_000n })
    await client.writeContract({ ...of('sweep', BOB), account: ALICE })
    const { actions } = chain.mine()
    expect([await balanceOf(OTHER), await balanceOf(BOB)]).toEqual([0n, 100n])
    chain.reorg({ depth: 1, blocks: [[mint(ALICE, 60n), ...actions]] })
    expect([await balanceOf(OTHER), await balanceOf(BOB)]).toEqual([150n, 10n])
  })

  test("a list that breaks the order of a wallet's nonces is refused", async () => {
    const { chain, client, of } = openBank()
    for (const value of [1n, 2n])
      await client.writeContract({ ...of('transfer', BOB, value), account: ALICE })
    const head = chain.mine()
    for (const list of [[head.actions[1]], [...head.actions].reverse()])
      expect(() => chain.reorg({ depth: 1, blocks: [list] })).toThrow(/nonce 1 .* out of turn/)
    expect(chain.getLastBlock()).toBe(head)
  })

  test('peers, saved chains and scenarios agree on what it did, with no provider', async () => {
    const { chain, getScenario } = createRecording({ contract: token, difficulty: 0 })
    const { client, of } = openBank({}, chain)
    await client.writeContract({ ...of('sweep', BOB), account: signer })
    const paid = chain.mine()
    chain.reorg({ depth: 1, blocks: [[spend(SIGNER, 80n)]] })
    chain.mine()

    const replay = createReplay(JSON.parse(JSON.stringify(getScenario())), { contract: token })
    replay.finish()
    const peer = createChain({ contract: token, difficulty: 0, seed: 'peer' })
    peer.replaceChain(chain.getBlocks())
    for (const copy of [
      replay.chain,
      peer,
      loadChain(saveChain(chain), { contract: token, difficulty: 0 }),
    ])
      expect(copy.getBlocks()).toEqual(chain.getBlocks())

    const [sent] = paid.actions
    const forged = { ...sent, payload: { ...sent.payload, actions: [] } }
    expect(() => peer.addBlock({ ...paid, actions: [forged] })).toThrow(/Merkle root/)
    // With no function to ask, the peer tries what it did before.
    expect(peer.reorg({ depth: 1, blocks: [[sent]] }).applied[0].actions[0].payload).toMatchObject({
      actions: [],
      revertReason: 'balance too low',
    })
  })
})

test('a second provider on the chain does not take over the functions of the first', async () => {
  const { chain, client, of, balanceOf } = openBank()
  createProvider(chain, { contracts: [{ address: TOKEN, abi }] })
  createProvider(chain, { contracts: [{ address: OTHER, abi, functions: {} }] })
  await client.writeContract({ ...of('sweep', BOB), account: ALICE })
  chain.mine([mint(ALICE, 1n)])
  chain.mine()
  expect(await balanceOf(BOB)).toBe(101n)
})

describe("geth's errors", () => {
  /** Changes one field of a signed transaction of type 2. */
  async function altered(index, change) {
    const fields = fromRlp(`0x${(await sign()).slice(4)}`)
    fields[index] = change(fields[index])
    return `0x02${toRlp(fields).slice(2)}`
  }
  const ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n

  test.each([
    [() => '0x', /^typed transaction too short$/],
    [() => '0x02c0', /^rlp: /],
    [() => '0xdeadbeef', /^rlp: /],
    [async () => (await sign()).slice(0, -4), /^rlp: /],
    [async () => `${await sign()}00`, /^rlp: /],
    [() => altered(4, (gas) => `0x00${gas.slice(2)}`), /^rlp: /],
    [() => '0x04c0', /^transaction type not supported$/],
    [
      () => sign({ chainId: 1 }),
      /^invalid sender: invalid chain id for signer: have 1 want 31337$/,
    ],
    [() => sign({ chainId: 1, gasPrice: 1n }), /invalid chain id for signer: have 1 want 31337$/],
    [() => sign({ chainId: undefined, gasPrice: 1n }), /^only replay-protected/],
    [() => serializeTransaction({ chainId: 31_337, to: BOB, ...FEES }), /^invalid sender|^rlp: /],
    [
      () => altered(11, (s) => word(ORDER - BigInt(s))),
      /^invalid sender: invalid transaction v, r, s/,
    ],
    [() => altered(2, () => '0xffffffffffff'), /^max priority fee per gas higher/],
    [() => sign({ value: 1n }), /^nonce too low: next nonce 1, tx nonce 0$/],
    [() => sign({ nonce: 1 }), /^already known$/],
    [
      () => sign({ nonce: 1, ...FEES, maxFeePerGas: parseGwei('99') }),
      /^replacement transaction underpriced$/,
    ],
    [
      () => sign({ nonce: 2, gas: 21_000n, data: '0x0001' }),
      /^intrinsic gas too low: gas 21000, minimum needed 21020$/,
    ],
    [() => sign({ nonce: 2, gas: 10n ** 10n }), /^exceeds block gas limit$/],
    [() => sign({ nonce: 2, data: `0x${'00'.repeat(131_072)}` }), /^oversized data/],
    [() => sign({ nonce: 2, to: undefined }), /no EVM to create a contract/],
  ])('come for a raw transaction that it would refuse (%#)', async (make, message) => {
    const { chain, call } = openBank()
    await call('eth_sendRawTransaction', await sign())
    chain.mine()
    await call('eth_sendRawTransaction', await sign({ nonce: 1 }))
    const pending = chain.getPending()
    await expect(call('eth_sendRawTransaction', await make())).rejects.toMatchObject({
      code: -32000,
      message: expect.stringMatching(message),
    })
    expect(chain.getPending()).toEqual(pending)
  })

  test('a raw transaction with any bytes changed is taken or refused, and can then be shown', async () => {
    const raws = [
      await sign({ accessList: [{ address: BOB, storageKeys: [word(1)] }] }),
      await sign({ gasPrice: 1n }),
    ]
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 2 })
    const { call } = openBank()
    const outcomes = new Set()
    const property = fc.asyncProperty(fc.constantFrom(...raws), edits, async (raw, changes) => {
      const bytes = Buffer.from(raw.slice(2), 'hex')
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte
      const outcome = await call('eth_sendRawTransaction', `0x${bytes.toString('hex')}`).then(
        async (hash) => (await call('eth_getTransactionByHash', hash)).to.length,
        (error) => error.code,
      )
      outcomes.add(outcome)
    })
    await fc.assert(property, { seed: 5, numRuns: 600 })
    expect(outcomes).toEqual(new Set([-32000, BOB.length]))
  })

  test.each([
    [{ from: BOB }, /^unknown account/],
    [{ chainId: '0x1' }, /^chainId does not match node's \(have=1, want=31337\)$/],
    [{ gasPrice: '0x1', maxFeePerGas: '0x1' }, /^both gasPrice and/],
    [{ maxFeePerGas: '0x1', maxPriorityFeePerGas: '0x2' }, /^max priority fee per gas higher/],
  ])('come for eth_sendTransaction with %j', (fields, message) =>
    expect(
      openBank().call('eth_sendTransaction', { from: ALICE, to: BOB, ...fields }),
    ).rejects.toThrow(message),
  )
})

test('connects as a wallet does, to its own chain alone', async () => {
  const { client, call } = openBank()
  await client.switchChain({ id: 31_337 })
  await expect(client.switchChain({ id: 1 })).rejects.toMatchObject({ code: 4902 })
  await expect(provide().call('eth_requestAccounts')).rejects.toMatchObject({ code: 4100 })
  expect(await client.getFeeHistory({ blockCount: 5, rewardPercentiles: [50] })).toEqual({
    oldestBlock: 0n,
    baseFeePerGas: Array(3).fill(parseGwei('1')),
    gasUsedRatio: [0, 0],
    reward: Array(2).fill([parseGwei('1')]),
  })
  expect(await call('eth_estimateGas', { to: BOB })).toBe(hex(21_000))
})

test.each([
  ['eth_getBlockByNumber', [1, false], /invalid argument 0/],
  ['eth_getBlockByNumber', ['0x01', false], /leading zero/],
  ['eth_getBlockByNumber', ['0x1'], /missing value for required argument 1/],
  ['eth_getBlockByNumber', ['0x1', false, 1], /too many arguments/],
  ['eth_getBlockReceipts', [{ blockNumber: 1 }], /invalid argument 0/],
  ['eth_getTransactionByBlockNumberAndIndex', ['0x1', 0], /invalid argument 1/],
  ['eth_getTransactionCount', [ALICE], /missing value for required argument 1/],
  ['eth_getCode', [ALICE, '0x00'], /leading zero/],
  ['eth_call', [{ to: BOB }, 1], /invalid argument 1/],
  ['eth_estimateGas', [{ to: BOB, value: 1 }], /invalid argument 0/],
  ['eth_getLogs', [], /missing value for required argument 0/],
  ['eth_getLogs', [{ fromBlock: 0 }], /invalid argument 0/],
  ['eth_getLogs', [{ address: [null] }], /non-string address at index 0/],
  ['eth_getLogs', [{ toBlock: 'pending' }], /pending logs are not supported/],
  ['eth_newFilter', [{ fromBlock: 'pending' }], /pending logs/],
  ['eth_subscribe', ['logs', { address: [TOKEN, null] }], /index 1/],
])('only a strict provider refuses %s with %j', async (method, params, message) => {
  await openBank({ strict: false }).call(method, ...params)
  await expect(openBank().call(method, ...params)).rejects.toMatchObject({
    code: -32602,
    message: expect.stringMatching(message),
  })
})

describe('two nodes on one chain, with other functions at one address,', () => {
  const paying = (value) => ({
    ...bankOptions,
    strict: false,
    contracts: [
      { address: TOKEN, abi, functions: { sweep: ({ emit }) => emit(mint(BOB, value)) } },
    ],
  })
  const data = encodeFunctionData({ abi, functionName: 'sweep', args: [BOB] })
  const send = ({ provider }) =>
    provider.request({ method: 'eth_sendTransaction', params: [{ from: ALICE, to: TOKEN, data }] })
  const paidIn = ({ actions }) => actions.map(({ payload }) => payload.actions[0].payload.value)

  test('each run the transactions that were sent to them, while they are open', async () => {
    const chain = createChain()
    const [first, second] = [await startNode(chain, paying(1n)), await startNode(chain, paying(2n))]
    onTestFinished(first.close)
    await send(first)
    await send(second)
    expect(paidIn(chain.mine())).toEqual([1n, 2n])
    await second.close()
    await send(first)
    expect(paidIn(chain.mine())).toEqual([1n])
    chain.reorg({ depth: 2, blocks: [] })
    expect(paidIn(chain.mine())).toEqual([1n, 1n, 1n])
  })

  test('leave nothing on the chain once they are closed, or have failed to start', async () => {
    const chain = createChain()
    const node = await startNode(chain, paying(1n))
    await send(node)
    const port = Number(new URL(node.url).port)
    await expect(startNode(chain, { ...paying(2n), port })).rejects.toThrow(/port/i)
    await node.close()
    expect(paidIn(chain.mine())).toEqual([1n])
  })
})
