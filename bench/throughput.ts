import { deepStrictEqual } from 'node:assert'
import { createStore, type SourceBlock } from 'chainfold'
import {
  collectGarbage,
  makeAccounts,
  makeBlock,
  makeSource,
  makeToken,
  median,
  startingBalances,
  TRANSFERS_PER_BLOCK,
  type Transfer,
} from './workload.js'

const BLOCKS = 3000
const RUNS = 9
const MAX_RATIO = 8

type Result = { ms: number; balances: Map<string, bigint> }

const makeBlocks = (accounts: string[]): SourceBlock[] =>
  Array.from({ length: BLOCKS }, (_, number) => makeBlock(number, accounts))

function runBareMap(accounts: string[]): Result {
  const blocks = makeBlocks(accounts)
  const balances = new Map(startingBalances(accounts))
  collectGarbage()
  const start = performance.now()
  for (const block of blocks) {
    for (const action of block.actions) {
      const { from, to, value } = action.payload as Transfer
      balances.set(from, (balances.get(from) ?? 0n) - value)
      balances.set(to, (balances.get(to) ?? 0n) + value)
    }
  }
  return { ms: performance.now() - start, balances }
}

async function runStore(accounts: string[]): Promise<Result> {
  const blocks = makeBlocks(accounts)
  const source = makeSource((number) => blocks[number] as SourceBlock)
  const store = createStore({ source, reducers: { token: makeToken(accounts) } })
  collectGarbage()
  const start = performance.now()
  for (; source.head < blocks.length; source.head++) await store.sync()
  return { ms: performance.now() - start, balances: new Map(store.getState().token.balances) }
}

const perSecond = (ms: number): string =>
  (Math.round((BLOCKS * TRANSFERS_PER_BLOCK) / ms / 10) * 10_000).toLocaleString('en-US')

/** Prints events a second beside a bare Map, and returns whether every size is within its limit. */
export async function measureThroughput(): Promise<boolean> {
  console.log(
    `Events a second: ${BLOCKS} blocks of ${TRANSFERS_PER_BLOCK}, median of ${RUNS} runs\n`,
  )
  console.log(
    '| Accounts | Bare Map | chainfold | Time ratio (lowest to highest) |\n|---|---|---|---|',
  )
  let isWithinLimit = true

  for (const size of [1000, 100_000, 1_000_000]) {
    const accounts = makeAccounts(size)
    const runs: { bare: number; ours: number }[] = []
    // The first run warms up the compiler, and shows that both reach the same balances.
    deepStrictEqual((await runStore(accounts)).balances, runBareMap(accounts).balances)
    while (runs.length < RUNS) {
      runs.push({
        bare: runBareMap(accounts).ms,
        ours: (await runStore(accounts)).ms,
      })
    }

    const ratios = runs.map(({ bare, ours }) => ours / bare)
    const cells = [
      size.toLocaleString('en-US'),
      perSecond(median(runs.map((run) => run.bare))),
      perSecond(median(runs.map((run) => run.ours))),
      `${median(ratios).toFixed(1)} (${Math.min(...ratios).toFixed(1)} to ${Math.max(...ratios).toFixed(1)})`,
    ]
    console.log(`| ${cells.join(' | ')} |`)
    isWithinLimit &&= median(ratios) <= MAX_RATIO
  }
  return isWithinLimit
}
