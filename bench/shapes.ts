import { createStore, defineReducer, type Handler, table } from 'chainfold'
import {
  makeAccounts,
  makeBlock,
  makeSource,
  median,
  startingBalances,
  TRANSFERS_PER_BLOCK,
  type Transfer,
} from './workload.js'

const accounts = makeAccounts(1000)
const entries = startingBalances(accounts)

const token = <State extends object>(initialState: State, Transfer: Handler<State, Transfer>) =>
  defineReducer.withActions<{ Transfer: Transfer }>()({ initialState, on: { Transfer } })

const SHAPES = [
  {
    name: 'A table, and a counter beside it',
    blocks: 300,
    reducer: token({ count: 0, balances: table(entries) }, (state, { payload }) => {
      const { from, to, value } = payload
      state.balances.set(from, (state.balances.get(from) ?? 0n) - value)
      state.balances.set(to, (state.balances.get(to) ?? 0n) + value)
      state.count++
    }),
  },
  {
    name: 'A table of object rows',
    blocks: 300,
    reducer: token(
      {
        rows: table(
          entries.map(
            ([account, balance]) => [account, { balance }] as [string, { balance: bigint }],
          ),
        ),
      },
      ({ rows }, { payload: { from, to, value } }) => {
        const [sender, receiver] = [rows.get(from), rows.get(to)]
        if (sender) sender.balance -= value
        if (receiver) receiver.balance += value
      },
    ),
  },
  {
    name: 'A plain object, with no table',
    blocks: 5,
    reducer: token({ balances: Object.fromEntries(entries) }, ({ balances }, { payload }) => {
      const { from, to, value } = payload
      balances[from] = (balances[from] ?? 0n) - value
      balances[to] = (balances[to] ?? 0n) + value
    }),
  },
]

/** Prints what handlers cost when they need an immer draft. These have no limit. */
export async function measureShapes(): Promise<void> {
  console.log('Other shapes of state: 1,000 accounts, median of 5 runs\n')
  console.log('| Balances held in | Events a second |\n|---|---|')
  for (const { name, blocks: count, reducer } of SHAPES) {
    const rates: number[] = []
    while (rates.length < 5) {
      const source = makeSource((number) => makeBlock(number, accounts))
      const store = createStore({ source, reducers: { reducer } })
      const start = performance.now()
      for (; source.head < count; source.head++) await store.sync()
      rates.push((count * TRANSFERS_PER_BLOCK * 1000) / (performance.now() - start))
    }
    console.log(
      `| ${name} | ${median(rates).toLocaleString('en-US', { maximumSignificantDigits: 2 })} |`,
    )
  }
}
