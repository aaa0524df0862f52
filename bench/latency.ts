import { setTimeout as sleep } from 'node:timers/promises'
import { type Chain, createChain, createStore } from 'chainfold'
import { createProvider, type RpcSourceOptions, rpcSource } from 'chainfold/ethereum'
import { contracts, makeAccounts, makeToken } from './workload.js'

const ROUND_TRIP_MS = 100
/** A third of the 28 s that it takes with one request at a time. */
const MAX_FIRST_SYNC_S = 9.3
const MAX_BEHIND = 40

const accounts = makeAccounts(2)
const transfer = { type: 'Transfer', payload: { from: accounts[0], to: accounts[1], value: 1n } }

function followFromAfar(chain: Chain, options?: RpcSourceOptions) {
  const provider = createProvider(chain, { contracts })
  const request = (call: { method: string }): Promise<unknown> =>
    sleep(ROUND_TRIP_MS).then(() => provider.request(call))
  const source = rpcSource({ request }, { contracts, ...options })
  return createStore({ source, reducers: { token: makeToken(accounts) } })
}

/** Prints how a store with the defaults does on a node that is far away, and returns whether that meets the targets. */
export async function measureLatency(): Promise<boolean> {
  const history = createChain({ difficulty: 0 })
  for (let number = 1; number <= 2000; number++) history.mine(number % 100 === 0 ? [transfer] : [])
  const began = performance.now()
  await followFromAfar(history).sync()
  const seconds = (performance.now() - began) / 1000
  console.log(`A first sync of 2,000 blocks takes ${seconds.toFixed(1)} s.`)

  const lags = await Promise.all([false, true].map(mostBehind))
  console.log(
    `At 4 blocks a second it is at most ${lags[0]} behind, and ${lags[1]} with transactions.`,
  )
  return seconds <= MAX_FIRST_SYNC_S && Math.max(...lags) <= MAX_BEHIND
}

async function mostBehind(transactions: boolean): Promise<number> {
  const chain = createChain({ difficulty: 0 })
  const store = followFromAfar(chain, { transactions })
  store.start()
  let most = 0
  for (let number = 1; number <= 240; number++) {
    chain.mine([transfer])
    await sleep(250)
    most = Math.max(most, number - (store.getHead()?.number ?? 0))
  }
  store.close()
  return most
}
