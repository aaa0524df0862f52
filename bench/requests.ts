import { createChain, createStore } from 'chainfold'
import { createProvider, rpcSource } from 'chainfold/ethereum'
import { contracts, makeAccounts, makeToken } from './workload.js'

const BLOCKS = 100_000
const FINALITY = 128

/** Prints what a backfill asks of a node, and returns whether that follows ranges and matches, not blocks. */
export async function measureRequests(): Promise<boolean> {
  console.log('Requests to backfill 100,000 blocks\n')
  console.log(
    '| Blocks with a log | Cap on a range | Ranges (failed) | Ends asked again | Headers and logs of single blocks | All |\n|---|---|---|---|---|---|',
  )
  let isInProportion = true
  for (const every of [1000, 100]) {
    const { chain, accounts } = mineSparsely(every)
    for (const rangeCap of [undefined, 2000, 10]) {
      const provider = createProvider(chain, { contracts, faults: { rangeCap } })
      const counts = { all: 0, ranges: 0, failed: 0, again: 0 }
      const answeredEnds = new Set<string | undefined>()
      async function request(call: {
        method: string
        params: [{ fromBlock?: string; toBlock?: string }]
      }): Promise<unknown> {
        const { fromBlock, toBlock } = call.params[0] ?? {}
        counts.all++
        if (fromBlock) counts[answeredEnds.has(toBlock) ? 'again' : 'ranges']++
        try {
          const answer = await provider.request(call)
          answeredEnds.add(toBlock)
          return answer
        } catch (error) {
          counts.failed++
          throw error
        }
      }
      const store = createStore({
        source: rpcSource({ request }, { contracts }),
        reducers: { token: makeToken(accounts) },
      })
      await store.sync()

      const matching = BLOCKS / every
      const received =
        (store.getState().token.balances.get(accounts[1] as string) ?? 0n) - 1_000_000n
      if (received !== BigInt(matching))
        throw new Error(`${received} of ${matching} transfers were indexed.`)
      const { all, ranges, failed, again } = counts
      const single = all - ranges - again
      console.log(
        `| ${[matching, rangeCap ?? 'none', `${ranges} (${failed})`, again, single, all].join(' | ')} |`,
      )
      // One header for each match, two requests for each block of the window, and a few for each range.
      const fewest = BLOCKS / (rangeCap ?? 8000)
      isInProportion &&= ranges <= 1.3 * fewest && again <= ranges
      isInProportion &&= single <= matching + 2 * FINALITY + 100 + fewest / 25
    }
  }
  await measureShortAnswers()
  return isInProportion
}

/** What it costs to settle answers that may be short, over 2,000 blocks with a log in each. */
async function measureShortAnswers(): Promise<void> {
  console.log('\n| Fault | Logs, by range | By hash | Receipts |\n|---|---|---|---|')
  const { chain, accounts } = mineSparsely(1, 2000)
  for (const faults of [{}, { emptyLogs: 1 }, { logCap: 100 }]) {
    const provider = createProvider(chain, { contracts, faults })
    const counts = { ranges: 0, byHash: 0, receipts: 0 }
    function request(call: { method: string; params: [{ fromBlock?: string }] }): Promise<unknown> {
      if (call.method === 'eth_getLogs') counts[call.params[0].fromBlock ? 'ranges' : 'byHash']++
      if (call.method.includes('Receipt')) counts.receipts++
      return provider.request(call)
    }
    const source = rpcSource({ request }, { contracts })
    const store = createStore({ source, reducers: { token: makeToken(accounts) } })
    await store.sync()
    if (store.getState().token.balances.get(accounts[1] as string) !== 1_002_000n)
      throw new Error('a transfer was lost.')
    console.log(`| ${[JSON.stringify(faults), ...Object.values(counts)].join(' | ')} |`)
  }
}

function mineSparsely(every: number, blocks = BLOCKS) {
  const accounts = makeAccounts(2)
  const chain = createChain({ difficulty: 0 })
  const payload = { from: accounts[0], to: accounts[1], value: 1n }
  for (let number = 1; number <= blocks; number++)
    chain.mine(number % every === 0 ? [{ type: 'Transfer', payload }] : [])
  return { chain, accounts }
}
