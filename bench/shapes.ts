// Reducers as people write them, each beside the same handler with no store around it.
import { createStore, defineReducer, type SourceBlock, table } from 'chainfold'
import { produce } from 'immer'
import { type Contestant, race, report, timed } from './race.js'
import { makeAccounts, makeBlock, makeSource, startingBalances, type Transfer } from './workload.js'

type Handler<State> = (state: State, transfer: Transfer) => void
type Rows<K, V> = { get(key: K): V | undefined; set(key: K, value: V): unknown }
type Account = { balance: bigint; transfers: number }
type Token = { accounts: Rows<string, Account>; history: Rows<number, Transfer>; count: number }

const RUNS = 9

const makeBlocks = (length: number, accounts: string[]): SourceBlock[] =>
  Array.from({ length }, (_, number) => makeBlock(number, accounts))

function inStore<State extends object>(
  blocks: SourceBlock[],
  initialState: State,
  handler: Handler<State>,
  { read = (state: State): unknown => state, times = 1 } = {},
): Contestant {
  const app = defineReducer.withActions<{ Transfer: Transfer }>()({
    initialState,
    on: { Transfer: (state, { payload }) => handler(state as State, payload) },
  })
  return async () => {
    const runs = Array.from({ length: times }, () => {
      const source = makeSource((number) => blocks[number] as SourceBlock)
      return { source, store: createStore({ source, reducers: { app } }) }
    })
    const { ms } = await timed(async () => {
      for (const { source, store } of runs)
        for (; source.head < blocks.length; source.head++) await store.sync()
    })
    return { ms, result: read(runs[0]?.store.getState().app as State) }
  }
}

function applyAll<State>(state: State, { actions }: SourceBlock, handler: Handler<State>): void {
  for (const { payload } of actions) handler(state, payload as Transfer)
}

const transferToken: Handler<Token> = (state, { from, to, value }) => {
  const sender = state.accounts.get(from) as Account
  sender.balance -= value
  sender.transfers++
  const receiver = state.accounts.get(to) as Account
  receiver.balance += value
  receiver.transfers++
  state.history.set(state.count++, { from, to, value })
}

async function raceToken(size: number, slower: number): Promise<boolean> {
  const accounts = makeAccounts(size)
  const blocks = makeBlocks(3000, accounts)
  const rows = () =>
    startingBalances(accounts).map(([id, balance]) => [id, { balance, transfers: 0 }] as const)
  const asMaps = ({ accounts, history, count }: Token) => ({
    accounts: new Map(accounts as Map<string, Account>),
    history: new Map(history as Map<number, Transfer>),
    count,
  })
  const initialState = { accounts: table(rows()), history: table<number, Transfer>(), count: 0 }
  const { ours, bare } = await race(
    {
      ours: inStore<Token>(blocks, initialState, transferToken, { read: asMaps }),
      async bare() {
        const state = { accounts: new Map(rows()), history: new Map(), count: 0 }
        const { ms } = await timed(() => {
          for (const block of blocks) applyAll(state, block, transferToken)
        })
        return { ms, result: state }
      },
    },
    RUNS,
  )
  const work = `A token, 3,000 blocks, ${size.toLocaleString('en-US')} accounts`
  return report(work, ours, 'Bare Maps', bare, { slower })
}

async function raceImmer<State extends object>(
  work: string,
  blocks: SourceBlock[],
  initialState: State,
  handler: Handler<State>,
  times = 1,
): Promise<boolean> {
  const fold = (): State =>
    blocks.reduce(
      (state, block) => produce(state, (draft) => applyAll(draft as State, block, handler)),
      initialState,
    )
  const { ours, immer } = await race(
    {
      ours: inStore(blocks, initialState, handler, { times }),
      immer: () => timed(() => Array.from({ length: times }, fold)[0]),
    },
    RUNS,
  )
  return report(work, ours, 'immer', immer, { slower: 2 })
}

export async function raceShapes(): Promise<boolean> {
  const accounts = makeAccounts(1000)
  return [
    await raceToken(1000, 31),
    await raceToken(100_000, 13),
    await raceImmer(
      'A plain object of 1,000 balances, 1,000 blocks',
      makeBlocks(1000, accounts),
      { balances: Object.fromEntries(startingBalances(accounts)) },
      ({ balances }, { from, to, value }) => {
        balances[from] = (balances[from] ?? 0n) - value
        balances[to] = (balances[to] ?? 0n) + value
      },
    ),
    await raceImmer(
      '5,000 pushes to an array, 20 times',
      makeBlocks(50, accounts),
      { history: [] as Transfer[] },
      ({ history }, { from, to, value }) => history.push({ from, to, value }),
      20,
    ),
  ].every(Boolean)
}
