import { createChain, createStore } from 'chainfold'
import { createWallet, defineCoin } from 'chainfold/coin'
import { expect, test } from 'vitest'
import { balanceOf, defineUtxoCoin, pay } from '../../examples/utxo/coin.js'

const wallets = ['alice', 'bob', 'miner'].map(createWallet)
const [alice, bob, miner] = wallets
const options = { balances: { [alice.address]: 100n }, halvingEvery: 2 }

function start(coin) {
  const chain = createChain(coin.rules)
  const store = createStore({ source: chain, reducers: { coin: coin.reducer } })
  return { chain, state: () => store.getState().coin }
}

test('has the balances of the coin with accounts, through a double spend', () => {
  const [outputs, accounts] = [defineUtxoCoin, defineCoin].map((define) => start(define(options)))
  const [toBob, toSelf] = [bob, alice].map(({ address }) => ({ to: address, value: 30n, fee: 2n }))
  const both = (payment) => [
    pay(alice, outputs.state().unspent, payment),
    alice.pay({ ...payment, nonce: 0 }),
  ]
  const [first, second] = [both(toBob), both(toSelf)]
  function step(call, expected) {
    for (const [index, { chain }] of [outputs, accounts].entries()) call(chain, index)
    expect(wallets.map(({ address }) => balanceOf(outputs.state().unspent, address))).toEqual(
      expected,
    )
    expect(
      wallets.map(({ address }) => accounts.state().accounts.get(address)?.balance ?? 0n),
    ).toEqual(expected)
  }
  step((chain, index) => chain.mine([first[index]], { miner: miner.address }), [68n, 30n, 52n])
  step(
    (chain, index) =>
      chain.reorg({ depth: 1, blocks: [[second[index]], []], miner: alice.address }),
    [175n, 0n, 0n],
  )
  step((chain) => chain.mine(undefined, { miner: miner.address }), [175n, 0n, 25n])
})

test.each([
  ["someone else's", bob, ['genesis:0'], [100n]],
  ['is spent', alice, ['genesis:0', 'genesis:0'], [200n]],
  ['must equal', alice, ['genesis:0'], [101n]],
  ['not negative', alice, ['genesis:0'], [101n, -1n]],
])('refuses a spend: %s', (message, wallet, inputs, values) => {
  const outputs = values.map((value) => ({ owner: bob.address, value }))
  const spend = wallet.sign({ type: 'Spend', payload: { inputs, outputs, fee: 0n } })
  expect(() => start(defineUtxoCoin(options)).chain.mine([spend])).toThrow(message)
})
