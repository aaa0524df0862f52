import { createPublicKey, verify } from 'node:crypto'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { batch, createChain, createNetwork, createStore } from 'chainfold'
import { createWallet, defineCoin, verifySignature } from 'chainfold/coin'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { thrownBy } from '../helpers/branches.js'

const [alice, bob, miner] = ['alice', 'bob', 'miner'].map(createWallet)
const payment = alice.pay({ to: bob.address, value: 30n, fee: 2n, nonce: 0 })
const withPayload = (changes) => ({ ...payment, payload: { ...payment.payload, ...changes } })

function start(options = {}) {
  const coin = defineCoin({ balances: { [alice.address]: 100n }, ...options })
  const chain = createChain(coin.rules)
  const store = createStore({ source: chain, reducers: { coin: coin.reducer } })
  const balances = () =>
    [alice, bob, miner].map(({ address }) => store.getState().coin.accounts.get(address)?.balance)
  return { chain, store, balances }
}

describe('a wallet', () => {
  test('has the address and the signatures that tutorials have printed', () => {
    expect([alice.address, payment.payload.signature]).toMatchInlineSnapshot(`
      [
        "0x0296917145f645cae7f1531b97a13d19b0e07d7ace696ff9d6fcad38e07226c56e",
        "0x1a5b6581912c9fb8c41b0a42a46ed1d329f22bcb5829afdd40054fc5b0b995f24da51e66a7d00e85e487803ceeaafaf231d7d81750e63e518011fdf818973f7e",
      ]
    `)
  })

  test('makes signatures that OpenSSL accepts', () => {
    const der = Buffer.from(
      `3036301006072a8648ce3d020106052b8104000a032200${alice.address.slice(2)}`,
      'hex',
    )
    const key = createPublicKey({ key: der, format: 'der', type: 'spki' })
    const message = `["Pay",undefined,"${alice.address}",0,{"fee":2n,"to":"${bob.address}","value":30n}]`
    const signature = Buffer.from(payment.payload.signature.slice(2), 'hex')
    expect(
      verify('sha256', Buffer.from(message), { key, dsaEncoding: 'ieee-p1363' }, signature),
    ).toBe(true)
  })

  const { signature } = payment.payload
  const mirrored = secp256k1.Point.Fn.ORDER - BigInt(`0x${signature.slice(66)}`)
  test.each(
    Object.entries({
      'another nonce': { ...payment, nonce: 1 },
      'another sender': { ...payment, from: bob.address },
      'another type': { ...payment, type: 'Gift' },
      'an address': { ...payment, address: 'x' },
      'another payee': withPayload({ to: miner.address }),
      'another value': withPayload({ value: 31n }),
      'another fee': withPayload({ fee: 3n }),
      'one more field': withPayload({ memo: '' }),
      'no signature': withPayload({ signature: undefined }),
      'a signature of zeros': withPayload({ signature: `0x${'0'.repeat(128)}` }),
      'capital letters': withPayload({ signature: `0x${signature.slice(2).toUpperCase()}` }),
      'the mirrored signature': withPayload({
        signature: signature.slice(0, 66) + mirrored.toString(16).padStart(64, '0'),
      }),
    }),
  )('has not signed a payment with %s', (_, forged) => {
    const { chain } = start()
    const honest = chain.submit(payment)
    expect(thrownBy(() => chain.submit(forged)).cause).toMatchObject({
      name: 'CoinError',
      reason: 'signature',
    })
    expect(chain.getPending()).toEqual([honest])
  })

  test('signs any payload so that it still verifies on a chain', () => {
    const value = fc.oneof(
      fc.jsonValue(),
      fc.bigInt(),
      fc.uint8Array(),
      fc.constantFrom(undefined, -0, '$n1'),
    )
    const chain = createChain({ verify: verifySignature })
    const property = fc.property(value, value, (b, a) => {
      expect(chain.submit(alice.sign({ type: 'Note', payload: { b, a } })).from).toBe(alice.address)
    })
    fc.assert(property, { seed: 25, numRuns: 40 })
  })
})

test.each([
  ['amount', { value: -1n }],
  ['amount', { fee: -1n }],
  ['amount', { value: 30 }],
  ['address', { to: 'bob' }],
  ['address', { to: `0x${bob.address.slice(2).toUpperCase()}` }],
  ['address', { to: `0x02${'0'.repeat(64)}` }],
  ['nonce', { nonce: undefined }],
])('names the %s as wrong, in the wallet and on the chain (%#)', (reason, changes) => {
  const fields = { to: bob.address, value: 1n, fee: 0n, nonce: 0, ...changes }
  const { nonce, ...payload } = fields
  expect(thrownBy(() => alice.pay(fields))).toMatchObject({ name: 'CoinError', reason })
  expect(
    thrownBy(() => start().chain.submit(alice.sign({ type: 'Pay', nonce, payload }))).cause.reason,
  ).toBe(reason)
})

test.each([
  ['overdraft', { value: 100n, fee: 1n, nonce: 0 }],
  ['nonce', { value: 1n, nonce: 1 }],
])('mines no payment with a wrong %s', (reason, fields) => {
  expect(
    thrownBy(() => start().chain.mine([alice.pay({ to: bob.address, ...fields })])).cause.reason,
  ).toBe(reason)
})

test('takes no payment in a batch, and none twice', () => {
  const { chain } = start()
  expect(
    thrownBy(() => chain.submit(batch([withPayload({ value: 99n }), { type: 'Other' }]))).reason,
  ).toBe('verify')
  chain.mine([payment])
  expect(thrownBy(() => chain.submit(payment)).reason).toBe('duplicate-nonce')
})

test('pays the miner, and a reorg takes all of it back', () => {
  const { chain, store, balances } = start()
  chain.mine([payment], { miner: miner.address })
  expect(balances()).toEqual([68n, 30n, 52n])
  chain.reorg({ depth: 1, blocks: [[]], miner: bob.address })
  expect(balances()).toEqual([100n, 50n, undefined])
  expect(store.getState().coin.accounts.get(alice.address).nonce).toBe(0)
  chain.mine(undefined, { miner: alice.address })
  expect(balances()).toEqual([120n, 80n, undefined])
})

test('halves the reward down to nothing', () => {
  const { chain, balances } = start({ reward: 5n, halvingEvery: 2 })
  const totals = Array.from(
    { length: 7 },
    () => chain.mine([], { miner: miner.address }) && balances()[2],
  )
  expect(totals).toEqual([5n, 7n, 9n, 10n, 11n, 11n, 11n])
})

test('gives scarce room to the highest fee', () => {
  const { chain } = start({ balances: { [alice.address]: 100n, [bob.address]: 9n }, maxActions: 1 })
  chain.submit(payment)
  const richer = chain.submit(bob.pay({ to: alice.address, value: 1n, fee: 3n, nonce: 0 }))
  expect(chain.mine().actions).toEqual([richer])
})

test('keeps every coin, and moves none unsigned, among partitions and forgers', () => {
  const wallets = [alice, bob, createWallet('carol')]
  const thief = createWallet('thief')
  const coin = defineCoin({
    balances: Object.fromEntries(wallets.map(({ address }) => [address, 100n])),
    reward: 8n,
    halvingEvery: 4,
    maxActions: 2,
  })
  const move = fc.record({
    kind: fc.constantFrom('pay', 'pay', 'forge', 'split', 'heal'),
    who: fc.nat(2),
    at: fc.constantFrom('a', 'b'),
    value: fc.bigInt(0n, 70n),
    seconds: fc.nat(30),
  })
  const seen = { paid: 0, forgedBlocks: 0, orphans: 0 }
  const property = fc.property(
    fc.nat(),
    fc.array(move, { minLength: 8, maxLength: 12 }),
    (seed, moves) => {
      const network = createNetwork({
        ...coin.rules,
        seed,
        difficulty: 0,
        latency: 2,
        reducers: { coin: coin.reducer },
        // The forger checks no signature, so its blocks hold its forgeries.
        nodes: {
          a: { miner: miner.address },
          b: { miner: miner.address },
          forger: { hashPower: 0.5, miner: thief.address, verify() {} },
        },
      })
      const { a, b, forger } = network.nodes
      const signed = new Set()
      for (const { kind, who, at, value, seconds } of moves) {
        const { chain, store } = kind === 'forge' ? forger : network.nodes[at]
        const { address } = wallets[who]
        const { nonce } = store.getState().coin.accounts.get(address)
        const fee = BigInt(signed.size)
        if (kind === 'pay') {
          const action = wallets[who].pay({
            to: wallets[(who + 1) % 3].address,
            value,
            fee: fee + 1n,
            nonce,
          })
          signed.add(action.payload.signature)
          chain.submit(action)
        } else if (kind === 'forge') {
          const { payload } = thief.pay({ to: thief.address, value: 0n, nonce })
          chain.mine([
            {
              type: 'Pay',
              from: address,
              nonce,
              payload: { ...payload, value: store.getState().coin.accounts.get(address).balance },
            },
          ])
        } else if (kind === 'split') network.partition([[at]])
        else network.heal()
        network.run(seconds)
      }
      network.heal()
      network.run(120)

      for (const { chain, store } of [a, b]) {
        const { accounts } = store.getState().coin
        const blocks = chain.getBlocks().slice(1)
        const rewards = blocks.reduce(
          (sum, { number }) => sum + 8n / 2n ** BigInt(Math.floor(number / 4)),
          0n,
        )
        expect([...accounts.values()].reduce((sum, { balance }) => sum + balance, 0n)).toBe(
          300n + rewards,
        )
        const payments = blocks
          .flatMap(({ actions }) => actions)
          .filter(({ payload }) => signed.has(payload.signature))
        for (const { address } of wallets) {
          const net = ({ from, payload: { to, value, fee } }) =>
            (to === address ? value : 0n) - (from === address ? value + fee : 0n)
          expect(accounts.get(address).balance).toBe(
            payments.reduce((sum, each) => sum + net(each), 100n),
          )
        }
        seen.paid += payments.length
      }
      seen.orphans += a.chain.getOrphans().length
      seen.forgedBlocks += network
        .getEvents()
        .filter(({ type, what }) => type === 'refused' && what === 'block').length
    },
  )
  fc.assert(property, { seed: 25, numRuns: 20 })
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10)
})

test.each([{ halvingEvery: 2n }, { halvingEvery: 0 }, { halving: 2 }, { balances: new Map() }])(
  'names a wrong option (%#)',
  (options) => {
    expect(thrownBy(() => defineCoin(options))).toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(Object.keys(options)[0]),
    })
  },
)
