import { createStore, type SourceBlock } from 'chainfold'
import { createVersionedMap } from './peers/versionedMap.js'
import { race, report, timed } from './race.js'
import {
  applyBlock,
  makeAccounts,
  makeBlock,
  makeSource,
  makeToken,
  startingBalances,
} from './workload.js'

const BLOCKS = 3000
const TARGETS = [
  [1000, { slower: 11.5 }],
  [100_000, { slower: 3.9 }],
  [1_000_000, { slower: 2.5 }],
] as const

export async function raceFollowing(): Promise<boolean> {
  const verdicts: boolean[] = []
  for (const [size, target] of TARGETS) {
    const accounts = makeAccounts(size)
    const blocks = Array.from({ length: BLOCKS }, (_, number) => makeBlock(number, accounts))
    const token = makeToken(accounts)
    const { ours, bare, versioned } = await race(
      {
        async ours() {
          const source = makeSource((number) => blocks[number] as SourceBlock)
          const store = createStore({ source, reducers: { token } })
          const { ms } = await timed(async () => {
            for (; source.head < BLOCKS; source.head++) await store.sync()
          })
          return { ms, result: new Map(store.getState().token.balances) }
        },
        async versioned() {
          const map = createVersionedMap(startingBalances(accounts))
          const { ms } = await timed(() => {
            for (const block of blocks) map.apply(block)
          })
          return { ms, result: map.rows }
        },
        async bare() {
          const balances = new Map(startingBalances(accounts))
          const { ms } = await timed(() => {
            for (const block of blocks) applyBlock(balances, block)
          })
          return { ms, result: balances }
        },
      },
      9,
    )
    const work = `3,000 blocks, ${size.toLocaleString('en-US')} accounts`
    verdicts.push(report(work, ours, 'A bare Map', bare, target))
    report('', ours, 'A Map that keeps its past', versioned)
  }
  return verdicts.every(Boolean)
}
