import { createStore } from 'chainfold'
import { collectGarbage, makeAccounts, makeBlock, makeSource, makeToken } from './workload.js'

const MAX_GROWTH_MB = 1

/** Prints the heap of a long-running store, and returns whether it stayed flat. */
export async function measureMemory(): Promise<boolean> {
  console.log('Heap in use: 1,000 accounts, finality 128, one error on the way\n')
  console.log('| Blocks followed | Heap, whole process |\n|---|---|')
  const accounts = makeAccounts(1000)
  const source = makeSource((number) => makeBlock(number, accounts))
  const store = createStore({ source, reducers: { token: makeToken(accounts) }, onError() {} })
  // The store keeps its last error, which must not keep the state that it was thrown from.
  const unsubscribe = store.subscribe(() => {
    unsubscribe()
    store.getState().token.balances.forEach(() => {
      throw new Error('a listener failed')
    })
  })

  async function heapAfter(blocks: number): Promise<number> {
    for (; source.head < blocks; source.head++) await store.sync()
    collectGarbage()
    const megabytes = process.memoryUsage().heapUsed / 1e6
    console.log(`| ${blocks.toLocaleString('en-US')} | ${megabytes.toFixed(1)} MB |`)
    return megabytes
  }
  const early = await heapAfter(10_000)
  const late = await heapAfter(100_000)
  store.close()
  return late - early <= MAX_GROWTH_MB
}
