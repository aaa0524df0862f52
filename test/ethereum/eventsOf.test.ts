import { batch, createChain, createStore, defineReducer, table } from 'chainfold'
import { createProvider, eventsOf, rpcSource } from 'chainfold/ethereum'
import fc from 'fast-check'
import { getAddress, keccak256, toHex } from 'viem'
import { expect, test } from 'vitest'
import { field, named } from '../helpers/abis.js'
import { ALICE, BOB, ERC20, OTHER, provide, TOKEN, transfer, word } from '../helpers/ethereum.js'

/** The rows that one reducer makes on the chain itself, and behind a provider. */
async function rowsOnBothPaths(chain, contracts, types) {
  function keep(rows, { type, payload, hash, address, logIndex }, { block }) {
    rows.set(`${block.number}:${logIndex}`, { type, payload, hash, address, at: block.timestamp })
  }
  const on = Object.fromEntries(types.map((type) => [type, keep]))
  const rows = defineReducer({ initialState: table(), on })
  const sources = [chain, rpcSource(createProvider(chain, { contracts }), { contracts })]
  return Promise.all(
    sources.map(async (source) => {
      const store = createStore({ source, reducers: { rows } })
      await store.sync()
      store.close()
      return Object.fromEntries(store.getState().rows)
    }),
  )
}

/** The same value, as people write it: with checksums, bytes as arrays, and small numbers. */
function carelessly(value) {
  if (Array.isArray(value)) return value.map(carelessly)
  if (typeof value === 'bigint' && value === BigInt.asIntN(50, value)) return Number(value)
  if (typeof value === 'string' && /^0x[0-9a-f]{40}$/.test(value)) return getAddress(value)
  if (typeof value !== 'object') return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, carelessly(item)]))
}

test('a handler reads the same from a chain as over JSON-RPC, for any ABI', async () => {
  const stories = fc
    .tuple(fc.array(field, { maxLength: 4 }).map(named), fc.nat(15), fc.boolean())
    .chain(([{ inputs, value }, mask, hasNames]) => {
      const event = {
        type: 'event',
        name: 'E',
        inputs: inputs.map((input, index) => ({
          ...input,
          name: hasNames ? input.name : '',
          indexed: index < 3 && Boolean(mask & (1 << index)),
        })),
      }
      const payload = value.map((given) =>
        hasNames || inputs.length === 0 ? given : Object.values(given),
      )
      // Null is an action that is no event.
      const action = fc.option(fc.tuple(payload, fc.constantFrom(ALICE, BOB)))
      const block = fc.array(fc.array(action, { maxLength: 3 }), { maxLength: 3 })
      return fc.tuple(fc.constant(event), fc.array(block, { minLength: 3, maxLength: 3 }))
    })
  let compared = 0
  const property = fc.asyncProperty(stories, async ([event, blocks]) => {
    const contract = { name: 'Thing', abi: [event] }
    const { E } = eventsOf(contract)
    const actionOf = (item) =>
      item ? E(carelessly(item[0]), { address: getAddress(item[1]) }) : { type: 'Other' }
    const [first, orphan, winner] = blocks.map((lists) =>
      lists.map((list) => (list.length === 1 ? actionOf(list[0]) : batch(list.map(actionOf)))),
    )
    const chain = createChain({ difficulty: 0 })
    chain.mine(first)
    const [moved] = chain.mine(orphan).actions
    chain.reorg({ depth: 1, blocks: [winner, moved ? [moved] : []], timestamps: [13, 99] })

    const [direct, remote] = await rowsOnBothPaths(chain, [contract], ['Thing:E'])
    expect(direct).toEqual(remote)
    const staged = [...blocks[0], ...blocks[2], ...blocks[1].slice(0, 1)].flat().filter(Boolean)
    expect(Object.keys(direct)).toHaveLength(staged.length)
    compared += staged.length
  })
  await fc.assert(property, { seed: 14, numRuns: 200 })
  expect(compared).toBeGreaterThan(500)
})

test('rows keyed by logIndex do not collide on a chain, nor in its contract', async () => {
  const byIndex = defineReducer({
    initialState: table(),
    on: {
      Transfer(rows, { logIndex, payload }) {
        if (rows.has(logIndex)) throw new Error('taken')
        rows.set(logIndex, payload.value)
      },
    },
  })
  const chain = createChain({ contract: byIndex })
  const wrapped = { getLastBlock: chain.getLastBlock, getBlock: chain.getBlock }
  chain.submit(transfer(5))
  chain.submit(batch([transfer(6), transfer(7)]))
  const block = chain.mine()
  createChain({ contract: byIndex, seed: 1 }).addBlock(block)
  for (const source of [chain, wrapped]) {
    const store = createStore({ source, reducers: { byIndex } })
    await store.sync()
    expect(Object.fromEntries(store.getState().byIndex)).toEqual({ 0: 5n, 1: 6n, 2: 7n })
    expect(store.why(['byIndex', 0])[0].action).toBe(block.actions[0])
  }
})

test('a creator spells a payload as a node will', () => {
  const abi = [
    ...ERC20,
    'event Tag(string indexed text, bytes indexed raw, uint8 n)',
    'event Ping()',
  ]
  const { Transfer, Tag, Ping } = eventsOf({ address: TOKEN, abi })
  const [alice, bob] = [ALICE, BOB].map((address) => getAddress(address))
  expect(Transfer({ from: alice, to: bob, value: 3 }, { from: alice, nonce: 0 })).toStrictEqual({
    ...transfer(3),
    address: TOKEN,
    from: ALICE,
    nonce: 0,
  })
  expect(Tag({ text: 'zoë', raw: new Uint8Array(32), n: 1n }).payload).toEqual({
    text: keccak256(toHex('zoë')),
    raw: keccak256(word(0)),
    n: 1,
  })
  expect(Ping(undefined, { address: OTHER })).toEqual({ type: 'Ping', payload: {}, address: OTHER })
})

test.each([
  [[{ from: ALICE, to: 'bob', value: 1n }], /^Transfer: payload\.to must be an address/],
  [[{ from: ALICE, to: BOB, valeu: 1n }], /payload\.value must be a whole number/],
  [[{ ...transfer(1).payload, memo: '' }], /a field "memo" that the ABI lacks/],
  [[transfer(1).payload, { address: 'token' }], /address must be 0x and 40/],
  [[transfer(1).payload, { sender: ALICE }], /no option "sender"/],
])('a creator refuses what does not fit (%#)', (args, message) => {
  expect(() => eventsOf({ abi: ERC20 }).Transfer(...args)).toThrow(message)
})

test('a contract with no address needs one on each action', async () => {
  const { call } = provide({ contracts: [{ abi: ERC20 }] })
  const action = { type: 'Transfer', payload: { from: ALICE, to: BOB, value: '1' } }
  await expect(call('chainfold_mine', [action])).rejects.toThrow(/stands for any address/)
  await call('chainfold_mine', [{ ...action, address: OTHER }])
  expect(await call('eth_getLogs', {})).toMatchObject([{ address: OTHER }])
})
