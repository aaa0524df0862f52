import { readdirSync, readFileSync } from 'node:fs'
import Ajv from 'ajv'
import { createChain, createStore } from 'chainfold'
import { createProvider, RpcError, rpcSource } from 'chainfold/ethereum'
import { AbiCoder, keccak256, toUtf8Bytes } from 'ethers'
import fc from 'fast-check'
import * as Bloom from 'ox/Bloom'
import { decodeEventLog } from 'viem'
import { describe, expect, test } from 'vitest'
import { bloomOf } from '../../src/ethereum/bloom.js'
import { field, named } from '../helpers/abis.js'
import { damage } from '../helpers/damage.js'
import {
  ALICE,
  BOB,
  contracts,
  ERC20,
  ERC721,
  growTo,
  hex,
  OTHER,
  provide,
  TOKEN,
  TRANSFER_TOPIC,
  transfer,
  values,
  word,
} from '../helpers/ethereum.js'
import { publicData } from '../helpers/optional.js'

/** `-1` is the removal of the transfer of 1. */
const signed = (logs) => logs.map(({ data, removed }) => Number(data) * (removed ? -1 : 1))
const failure = (promise) =>
  promise.then(
    () => 'no error',
    (error) => error,
  )

describe('against the specification', () => {
  const { directory, test } = publicData('execution-apis')

  test('replies validate against its schemas', async () => {
    const ajv = new Ajv({ strict: false }).addSchema(
      JSON.parse(readFileSync(`${directory}/schemas.json`, 'utf8')),
      'spec',
    )
    function expectValid(name, value) {
      const validate = ajv.getSchema(`spec#/components/schemas/${name}`)
      expect(validate(value) ? [] : validate.errors, name).toEqual([])
    }
    const { chain, call } = provide()
    const filters = [await call('eth_newFilter', {}), await call('eth_newBlockFilter')]
    const block = chain.mine(
      [transfer(1), { type: 'Other' }, { ...transfer(2), from: 'alice', nonce: 3 }],
      { miner: 'zoë' },
    )

    for (const whole of [false, true]) {
      for (const tag of ['earliest', 'latest'])
        expectValid('Block', await call('eth_getBlockByNumber', tag, whole))
    }
    for (const { hash } of block.actions) {
      expectValid('TransactionInfo', await call('eth_getTransactionByHash', hash))
      expectValid('ReceiptInfo', await call('eth_getTransactionReceipt', hash))
    }
    for (const receipt of await call('eth_getBlockReceipts', block.hash))
      expectValid('ReceiptInfo', receipt)
    expectValid('FilterResults', await call('eth_getLogs', {}))
    chain.reorg({ depth: 1 })
    for (const id of filters) expectValid('FilterResults', await call('eth_getFilterChanges', id))
    for (const method of ['eth_blockNumber', 'eth_chainId']) expectValid('uint', await call(method))
  })

  test('its examples get its error codes, and null where it gives null', async () => {
    // As long as the chain that the examples were made on.
    const { provider } = provide({}, growTo(createChain(), 0x36))
    let compared = 0
    for (const file of readdirSync(`${directory}/tests`, { recursive: true }).filter((name) =>
      name.endsWith('.io'),
    )) {
      const text = readFileSync(`${directory}/tests/${file}`, 'utf8')
      const [request, reply] = [/^>> (.*)/m, /^<< (.*)/m].map((pattern) =>
        JSON.parse(pattern.exec(text)[1]),
      )
      if (reply.error)
        expect((await failure(provider.request(request))).code, file).toBe(reply.error.code)
      else if (reply.result === null) expect(await provider.request(request), file).toBeNull()
      else continue
      compared++
    }
    expect(compared).toBeGreaterThanOrEqual(10)
  })
})

const mainnet = publicData('mainnet')
mainnet.test('makes the very bloom that Ethereum has for block 10,000,000', () => {
  const read = (name) =>
    JSON.parse(readFileSync(`${mainnet.directory}/${name}-10000000.json`, 'utf8')).response.result
  expect(bloomOf(read('receipts').flatMap((receipt) => receipt.logs))).toBe(
    read('header').logsBloom,
  )
})

test('shows blocks by number, tag and hash, orphans too', async () => {
  const { chain, call } = provide({ finality: 6 })
  const orphan = growTo(chain, 9).mine([transfer(1)])
  chain.reorg({ depth: 1, blocks: [[]] })
  const numberAt = async (id) => Number((await call('eth_getBlockByNumber', id, false))?.number)
  expect(
    await Promise.all(
      ['latest', 'pending', 'safe', 'finalized', 'earliest', '0x3', '0xb'].map(numberAt),
    ),
  ).toEqual([10, 10, 7, 4, 0, 3, Number.NaN])

  const shown = await call('eth_getBlockByHash', orphan.hash, false)
  expect(shown).toMatchObject({
    number: '0xa',
    parentHash: orphan.parentHash,
    timestamp: hex(120),
    transactions: [orphan.actions[0].hash],
  })
  expect(
    [TOKEN, TRANSFER_TOPIC, word(BOB), OTHER].map((item) => Bloom.contains(shown.logsBloom, item)),
  ).toEqual([true, true, true, false])
  expect(signed(await call('eth_getLogs', { blockHash: orphan.hash }))).toEqual([1])
  expect(await failure(call('eth_getLogs', { blockHash: word(1) }))).toMatchObject({
    name: 'RpcError',
    code: -32000,
  })
  expect(await call('eth_getBlockTransactionCountByHash', orphan.hash)).toBe('0x1')
  expect(await call('eth_getTransactionByBlockHashAndIndex', orphan.hash, '0x0')).toMatchObject({
    hash: orphan.actions[0].hash,
    to: TOKEN,
  })
})

test('a receipt vanishes with its block, and returns when the transaction is mined again', async () => {
  const { chain, call } = provide()
  const { hash } = chain.submit({ ...transfer(1), from: ALICE, nonce: 4 })
  const whereIs = async () => [
    (await call('eth_getTransactionReceipt', hash))?.blockNumber,
    (await call('eth_getTransactionByHash', hash)).blockNumber,
  ]
  expect(await whereIs()).toEqual([undefined, null])
  chain.mine()
  expect(await whereIs()).toEqual(['0x1', '0x1'])
  chain.reorg({ depth: 1 })
  expect(await whereIs()).toEqual([undefined, null])
  const block = chain.mine([{ type: 'NoEvent' }, transfer(2), ...chain.getPending()])
  expect(await call('eth_getTransactionReceipt', hash)).toMatchObject({
    from: ALICE,
    status: '0x1',
    blockHash: block.hash,
    transactionIndex: '0x2',
    logs: [{ logIndex: '0x1', transactionIndex: '0x2', transactionHash: hash, data: word(1) }],
  })
})

test('matches addresses and topics as geth does, and hands out copies', async () => {
  const { chain, call } = provide({ contracts: [{ address: [TOKEN, OTHER], abi: ERC20 }] })
  chain.mine([{ ...transfer(1), address: TOKEN }])
  chain.mine([{ type: 'Transfer', address: OTHER, payload: { from: BOB, to: ALICE, value: 2n } }])
  const found = async (filter) =>
    signed(await call('eth_getLogs', { fromBlock: 'earliest', ...filter }))
  ;(await call('eth_getLogs', {}))[0].topics.pop()
  for (const [filter, expected] of [
    [{ address: null, topics: null, blockHash: null }, [1, 2]],
    [{ fromBlock: undefined }, [2]],
    [{ toBlock: '0x1' }, [1]],
    [{ address: OTHER }, [2]],
    [{ address: [] }, [1, 2]],
    [{ topics: [null, word(BOB).replaceAll('b', 'B')] }, [2]],
    [{ topics: [[], [word(ALICE), word(BOB)], word(BOB)] }, [1]],
    [{ topics: [TRANSFER_TOPIC, null, null, null] }, []],
  ]) {
    expect(await found(filter), JSON.stringify(filter)).toEqual(expected)
  }
})

test('filters and subscriptions get -a -b -c +d +e, as geth sends them', async () => {
  const { chain, provider, call } = provide()
  chain.mine([])
  chain.mine([transfer(1), transfer(2)])
  chain.mine([transfer(3)])
  const [filter, blockFilter, bounded] = [
    await call('eth_newFilter', { address: TOKEN }),
    await call('eth_newBlockFilter'),
    await call('eth_newFilter', { fromBlock: '0x3' }),
  ]
  const [logs, heads] = [
    await call('eth_subscribe', 'logs', {}),
    await call('eth_subscribe', 'newHeads'),
  ]
  const heard = { [logs]: [], [heads]: [] }
  provider.on('message', ({ data }) => heard[data.subscription].push(data.result))

  const hashes = chain
    .reorg({ depth: 2, blocks: [[transfer(4)], [transfer(5)]] })
    .applied.map(({ hash }) => hash)
  expect([signed(heard[logs]), signed(await call('eth_getFilterChanges', filter))]).toEqual(
    Array(2).fill([-1, -2, -3, 4, 5]),
  )
  expect([
    heard[heads].map(({ hash }) => hash),
    await call('eth_getFilterChanges', blockFilter),
  ]).toEqual([hashes, hashes])
  expect([
    signed(await call('eth_getFilterChanges', bounded)),
    signed(await call('eth_getFilterLogs', bounded)),
  ]).toEqual([[-3, 5], [5]])
  expect(await call('eth_getFilterChanges', filter)).toEqual([])

  expect([
    await call('eth_unsubscribe', logs),
    await call('eth_unsubscribe', logs),
    await call('eth_uninstallFilter', filter),
  ]).toEqual([true, false, true])
  chain.mine([transfer(6)])
  expect(heard[logs]).toHaveLength(5)
  expect((await failure(call('eth_getFilterChanges', filter))).message).toBe('filter not found')
})

test('a payload that does not fit fails a filter once, and the filter goes on', async () => {
  const { chain, call } = provide()
  const id = await call('eth_newFilter', {})
  chain.mine([{ type: 'Transfer', payload: {} }])
  chain.reorg({ depth: 1, blocks: [[transfer(1)]] })
  expect((await failure(call('eth_getFilterChanges', id))).message).toMatch(/payload\.from/)
  expect(signed(await call('eth_getFilterChanges', id))).toEqual([1])
  for (const filter of [{ fromBlock: 'soon' }, { fromBlock: '0x2', toBlock: '0x1' }])
    expect((await failure(call('eth_newFilter', filter))).code).toBe(-32602)
})

test('takes 1,000 filters, and drops one that nobody reads', async () => {
  const { chain, call } = provide()
  const ids = await Promise.all(Array.from({ length: 1000 }, () => call('eth_newBlockFilter')))
  expect((await failure(call('eth_newBlockFilter'))).code).toBe(-32005)
  await Promise.all(ids.slice(1).map((id) => call('eth_uninstallFilter', id)))
  growTo(chain, 10_001)
  expect((await failure(call('eth_getFilterChanges', ids[0]))).message).toBe('filter not found')
})

describe('an action as a log', () => {
  const events = fc
    .array(field, { minLength: 1, maxLength: 5 })
    .map(named)
    .chain(({ inputs, value }) => {
      const isWord = ({ type }) => !/string|bytes$|tuple|\]/.test(type)
      const event = {
        type: 'event',
        name: 'E',
        inputs: inputs.map((input, index) => ({ ...input, indexed: index < 2 && isWord(input) })),
      }
      return fc.tuple(fc.constant(event), value)
    })

  test('of any shape reads the same in viem, and comes back from rpcSource as it was staged', async () => {
    const lowered = (value) =>
      JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}n` : item)).replace(
        /"0x\w{40}"/g,
        (address) => address.toLowerCase(),
      )
    const property = fc.asyncProperty(events, async ([event, payload]) => {
      const options = { contracts: [{ name: 'Thing', address: TOKEN, abi: [event] }] }
      const { chain, provider, call } = provide(options)
      const [{ hash }] = chain.mine([{ type: 'Thing:E', payload }]).actions
      const [log] = await call('eth_getLogs', {})
      expect(JSON.parse(lowered(decodeEventLog({ abi: [event], ...log }).args))).toEqual(
        JSON.parse(lowered(payload)),
      )
      expect((await rpcSource(provider, options).getLastBlock()).actions).toStrictEqual([
        { type: 'Thing:E', payload, address: TOKEN, hash, logIndex: 0 },
      ])
    })
    await fc.assert(property, { seed: 1, numRuns: 300 })
  })

  test('hashes an indexed string or list as Solidity does, and leaves a hash as it is', async () => {
    const { chain, call } = provide({
      contracts: [
        {
          address: TOKEN,
          abi: 'event Tag(string indexed text, uint8[] indexed list, bytes indexed raw)',
        },
      ],
    })
    chain.mine([{ type: 'Tag', payload: { text: 'zoë', list: [1, 2], raw: word(9) } }])
    const [{ topics }] = await call('eth_getLogs', {})
    expect(topics.slice(1)).toEqual([
      keccak256(toUtf8Bytes('zoë')),
      keccak256(AbiCoder.defaultAbiCoder().encode(['uint8', 'uint8'], [1, 2])),
      word(9),
    ])
  })

  test('one reducer gives one state on the chain and behind the provider', async () => {
    const { chain, provider } = provide()
    const stores = [chain, rpcSource(provider, { contracts })].map((source) =>
      createStore({ source, reducers: { values } }),
    )
    growTo(chain, 300, (number) => number % 70 === 0).reorg({ depth: 30, blocks: [[transfer(1)]] })
    await stores[1].sync()
    expect(stores.map((store) => store.getState().values)).toEqual(Array(2).fill([70, 140, 210, 1]))
  })

  const two = [
    {
      name: 'Coin',
      address: TOKEN,
      abi: [ERC20, 'event Deep((uint8 n)[] list)', 'event Set(uint8 n)', 'event Set(bool b)'],
    },
    { name: 'Art', address: OTHER, abi: ERC721 },
    { address: [TOKEN, OTHER], abi: 'event Twin()' },
  ]
  const { payload } = transfer(1)

  test.each([
    [
      { type: 'Coin:Transfer', payload: { ...payload, to: 'bob' } },
      /"Coin:Transfer" in block 1 cannot be a log: payload\.to must be an address.*"bob"/,
    ],
    [
      { type: 'Coin:Transfer', payload: { ...payload, value: -1n } },
      /payload\.value must be a whole number that fits uint256/,
    ],
    [{ type: 'Coin:Transfer', payload: { ...payload, value: '1' } }, /payload\.value/],
    [{ type: 'Coin:Transfer', payload: { ...payload, value: undefined } }, /payload\.value/],
    [
      { type: 'Coin:Transfer', payload: { ...payload, memo: '' } },
      /a field "memo" that the ABI lacks/,
    ],
    [{ type: 'Coin:Transfer', payload: 5 }, /payload must be an object like \{ from, to, value \}/],
    [
      { type: 'Coin:Deep', payload: { list: [{ n: 1 }, { n: 256 }] } },
      /payload\.list\[1\]\.n must be/,
    ],
    [{ type: 'Transfer', payload }, /Use Coin:Transfer or Art:Transfer/],
    [{ type: 'Twin', payload: {} }, /address must be 0x1+ or 0x2+/],
    [{ type: 'Coin:Transfer', payload: { ...payload, value: 1e18 } }, /as a bigint if it is large/],
    [{ type: 'Art:Transfer', address: TOKEN, payload }, /address must be 0x2+, /],
    [{ type: 'Art:Transferr', payload }, /Use Art:Transfer\./],
    [{ type: 'Set', payload: { n: 1 } }, /Use Coin:Set\(uint8\) or Coin:Set\(bool\)/],
  ])('that does not fit gets an error that names the field (%#)', async (action, message) => {
    const { chain, call } = provide({ contracts: two })
    chain.mine([action])
    expect(await failure(call('eth_getLogs', {}))).toMatchObject({
      name: 'RpcError',
      code: -32603,
      message: expect.stringMatching(message),
    })
  })
})

describe('without an EVM', () => {
  test('eth_call and balances go to handlers, with the block that was asked for', async () => {
    const { chain, call } = provide({
      call({ to, data }, block) {
        if (data === '0xdead')
          throw Object.assign(new Error('execution reverted'), { code: 3, data: '0xbeef' })
        return to + word(block.number).slice(2)
      },
      getBalance: async (_, block) => BigInt(block.actions.length),
    })
    const orphan = chain.mine([transfer(1), transfer(2)])
    chain.reorg({ depth: 1 })
    expect([
      await call('eth_call', { to: TOKEN }),
      await call('eth_getBalance', ALICE, { blockHash: orphan.hash }),
    ]).toEqual([TOKEN + word(2).slice(2), '0x2'])
    expect(await failure(call('eth_call', { to: TOKEN, input: '0xdead' }, 'latest'))).toMatchObject(
      { code: 3, data: '0xbeef' },
    )
    for (const block of ['0x9', { blockHash: orphan.hash, requireCanonical: true }]) {
      expect((await failure(call('eth_getBalance', ALICE, block))).code).toBe(-32000)
    }
  })

  test.each(['eth_call', 'eth_getBalance', 'personal_sign', 'toString', '__proto__'])(
    '%s gets the standard error',
    async (method) => {
      expect(await failure(provide().call(method))).toMatchObject({
        name: 'RpcError',
        code: -32601,
      })
    },
  )
})

describe('staging over JSON-RPC', () => {
  const json = (value) => ({ type: 'Transfer', payload: { from: ALICE, to: BOB, value } })

  test('mines, submits, moves a transaction in a reorg, and goes back', async () => {
    const { chain, call } = provide()
    const hash = await call('chainfold_submit', json('1000000000000000000001'))
    const first = await call('chainfold_mine')
    expect([first.transactions, chain.getLastBlock().actions[0].payload.value]).toEqual([
      [hash],
      10n ** 21n + 1n,
    ])

    const { reverted, applied } = await call('chainfold_reorg', {
      depth: 1,
      blocks: [[json(2), json('0x3')], [hash]],
    })
    expect([reverted, applied[1]]).toEqual([
      [first],
      { number: '0x2', hash: chain.getLastBlock().hash, transactions: [hash] },
    ])
    const side = await call('chainfold_mine', [json('$n4')], { parent: first.hash })
    await call('chainfold_setHead', side.hash)
    expect(signed(await call('eth_getLogs', {}))).toEqual([4])
  })

  test('refuses a payload that does not fit before it is mined', async () => {
    const { chain, call } = provide()
    for (const value of [1e21, '1.5', null]) {
      expect(await failure(call('chainfold_mine', [json(value)]))).toMatchObject({
        code: -32602,
        message: expect.stringMatching(/^Transfer: payload\.value must be/),
      })
    }
    expect(chain.getLastBlock().number).toBe(0)
  })

  test('a revert restores the mempool, and uses up later snapshots', async () => {
    const { chain, call } = provide()
    const pending = chain.submit({ ...transfer(1), from: ALICE, nonce: 0 })
    const [first, second] = [await call('evm_snapshot'), await call('evm_snapshot')]
    chain.submit({ ...transfer(2), from: ALICE, nonce: 0 })
    await call('evm_mine', 500)
    expect(chain.getLastBlock().timestamp).toBe(500)
    expect([await call('evm_revert', first), await call('evm_revert', second)]).toEqual([
      true,
      false,
    ])
    expect([chain.getLastBlock().number, chain.getPending()]).toEqual([0, [pending]])
  })

  test('anvil_reorg keeps the height, anvil_rollback lowers it, and both forget what they undo', async () => {
    const { chain, call } = provide()
    const old = growTo(chain, 5, () => true).getLastBlock()
    await call('anvil_reorg', 2, [])
    expect([chain.getLastBlock().number, chain.getLastBlock() === old]).toEqual([5, false])
    await call('anvil_rollback', 3)
    await call('evm_mine')
    expect(signed(await call('eth_getLogs', { fromBlock: '0x0' }))).toEqual([1, 2])
    expect((await failure(call('anvil_reorg', 1, [[{}, 0]]))).message).toMatch(
      /Use chainfold_reorg/,
    )
  })
})

test('answers any damage to a request with a result or an RpcError that blames the request', async () => {
  const { chain, provider } = provide({ call: () => '0x', getBalance: () => 0n, accounts: [ALICE] })
  const { hash, actions } = growTo(chain, 3, () => true).getLastBlock()
  const action = { type: 'Transfer', address: TOKEN, payload: { from: ALICE, to: BOB, value: '1' } }
  const filter = {
    fromBlock: '0x0',
    toBlock: 'latest',
    address: [TOKEN],
    topics: [[TRANSFER_TOPIC]],
  }
  const requests = Object.entries({
    eth_getBlockByNumber: ['0x1', true],
    eth_getBlockReceipts: [{ blockHash: hash }],
    eth_getTransactionByHash: [actions[0].hash],
    eth_getTransactionByBlockHashAndIndex: [hash, '0x0'],
    eth_getLogs: [filter],
    eth_subscribe: ['logs', filter],
    eth_call: [{ to: TOKEN, data: '0x' }, 'latest'],
    eth_getCode: [TOKEN, 'latest'],
    eth_estimateGas: [
      { to: BOB, data: '0x', value: '0x1', accessList: [{ address: BOB, storageKeys: [hash] }] },
    ],
    eth_feeHistory: ['0x2', 'latest', [50]],
    eth_sendTransaction: [{ from: ALICE, to: BOB, gas: '0x5208', maxFeePerGas: '0xffffffff' }],
    eth_sendRawTransaction: ['0x02c0'],
    wallet_switchEthereumChain: [{ chainId: '0x7a69' }],
    chainfold_submit: [{ type: 'chainfold/batch', payload: [action] }],
    evm_mine: [{ timestamp: 1e6 }],
    anvil_reorg: [1, []],
    chainfold_mine: [[action], { miner: 'm' }],
    chainfold_reorg: [{ depth: 1, blocks: [[action]], timestamps: ['0xffffff'] }],
    chainfold_setFaults: [{ lag: 0 }],
  }).map(([method, params]) => ({ method, params }))
  const junk = fc
    .jsonValue({ maxDepth: 2 })
    .filter((value) => typeof value !== 'number' || !(value > 0 && value <= 1))
  const codes = new Set()
  const property = fc.asyncProperty(
    fc.constantFrom(...requests),
    fc.array(fc.nat(), { maxLength: 6 }),
    junk,
    async (request, picks, value) => {
      await provider.request(damage(request, picks, value)).catch((error) => {
        expect(error).toBeInstanceOf(RpcError)
        expect(error.code, error.message).not.toBe(-32603)
        codes.add(error.code)
      })
    },
  )
  await fc.assert(property, { seed: 2, numRuns: 3000 })
  expect([...codes]).toEqual(expect.arrayContaining([-32600, -32601, -32602]))
})

test.each([
  [{ accounts: [word(1)] }, /accounts\[0\] must be an address: .* need not be listed\.$/],
  [{ automine: 1 }, /automine must be true or false/],
  [{ contracts: [{ abi: ERC20, functions: { mint: 1 } }] }, /functions\.mint must be a function/],
  [
    { contracts: [{ abi: 'function mint()', functions: { mnit() {} } }] },
    /no function "mnit".*use mint/,
  ],
  [{ contracts: [{ address: TOKEN, abi: ['function f()'] }] }, /has no events/],
  [{ contracts: [{ name: 'a:b', address: TOKEN, abi: ERC20 }] }, /no colon/],
  [{ faults: { lag: 5 } }, /faults\.lag must be a chance/],
  [{ faults: { lagg: 0 } }, /no option "lagg"/],
  [{ chainId: '1' }, /chainId/],
])('refuses the options %j', (options, message) => {
  expect(() => createProvider(createChain(), options)).toThrow(message)
})
