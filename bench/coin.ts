// A signature is slow to check, so all else that happens to a payment should cost little beside it.

import { secp256k1 } from '@noble/curves/secp256k1.js'
import { createChain, createStore } from 'chainfold'
import { createWallet, defineCoin } from 'chainfold/coin'
import { race, report, timed } from './race.js'

const PAYMENTS = 200

export async function raceCoin(): Promise<boolean> {
  const wallets = Array.from({ length: PAYMENTS }, (_, seed) => createWallet(seed))
  const { address: to } = createWallet('shop')
  const coin = defineCoin({
    balances: Object.fromEntries(wallets.map(({ address }) => [address, 1000n])),
  })
  const payments = wallets.map((wallet, index) =>
    wallet.pay({ to, value: 1n, fee: BigInt(index), nonce: 0 }),
  )
  const signed = wallets.map(() => {
    const { secretKey, publicKey } = secp256k1.keygen()
    const message = crypto.getRandomValues(new Uint8Array(200))
    return [secp256k1.sign(message, secretKey), message, publicKey] as const
  })

  function mineTwice(): number {
    const chain = createChain(coin.rules)
    const store = createStore({ source: chain, reducers: { coin: coin.reducer } })
    for (const payment of payments) chain.submit(payment)
    chain.mine(undefined, { miner: 'first' })
    chain.reorg({ depth: 1 })
    chain.mine(undefined, { miner: 'second' })
    return Number(store.getState().coin.accounts.get(to)?.balance)
  }
  const verifyOnce = (): number => signed.filter((each) => secp256k1.verify(...each)).length

  const { ours, bare } = await race(
    { ours: () => timed(mineTwice), bare: () => timed(verifyOnce) },
    9,
  )
  return report('200 payments mined, reorged and mined again', ours, 'Verifying each once', bare, {
    slower: 1.5,
  })
}
