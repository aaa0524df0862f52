import {
  type Action,
  type ChainRules,
  type DefinedReducer,
  defineReducer,
  type ReadonlyState,
  type Table,
  table,
  UsageError,
} from '../index.js'
import { CoinError, checkOptions, show } from './CoinError.js'
import { checkAddress, checkAmount, checkPayment, type Payment, verifySignature } from './wallet.js'

/** Gets the fees of a block that has no miner. No key has this address. */
const NOBODY = 'nobody'

/** What an address has. `nonce` is the one that its next payment needs. */
export type Account = { balance: bigint; nonce: number }

/** The state of a coin's reducer. */
export type CoinState = { accounts: Table<string, Account> }

/** The options of `defineCoin`. */
export interface CoinOptions {
  /** What each address has at genesis. */
  balances?: Readonly<Record<string, bigint>>
  /** The new coins for the miner of a block. Default: 50n. */
  reward?: bigint
  /** The reward halves at each multiple of this height. Default: 210,000. */
  halvingEvery?: number
  /** How many transactions fit in a block. Default: as many as a chain takes. */
  maxActions?: number
}

/** A coin: its rules for a chain or a network, and its reducer for a store. */
export interface Coin {
  readonly rules: ChainRules<ReadonlyState<CoinState>> &
    Required<Pick<ChainRules, 'verify' | 'priority'>>
  readonly reducer: DefinedReducer<CoinState>
}

/**
 * A coin with accounts, signed payments, fees, and a reward that halves.
 *
 * @example
 * const coin = defineCoin({ balances: { [alice.address]: 100n } })
 * createStore({ source: createChain(coin.rules), reducers: { coin: coin.reducer } })
 */
export function defineCoin(options: CoinOptions = {}): Coin {
  checkOptions('defineCoin', options, ['balances', 'reward', 'halvingEvery', 'maxActions'])
  const { balances = {}, reward = 50n, halvingEvery = 210_000, maxActions } = options
  checkAmount('`reward`', reward)
  if (!(halvingEvery === Infinity || (Number.isInteger(halvingEvery) && halvingEvery >= 1)))
    throw new UsageError(
      `halvingEvery must be a whole number like 10, but got ${show(halvingEvery)}.`,
    )
  if (Symbol.iterator in Object(balances))
    throw new UsageError('balances must be an object like { [alice.address]: 100n }.')
  const accounts = Object.entries(balances).map(([address, balance]) => {
    checkAddress('a key of `balances`', address)
    checkAmount('a balance', balance)
    return [address, { balance, nonce: 0 }] as const
  })

  // There is no undo code: after a reorg, a store goes on from an older state.
  const reducer = defineReducer({
    initialState: { accounts: table<string, Account>(accounts) },
    on: {
      Pay({ accounts }, action, { block, because }) {
        const { from, nonce, payload } = action as Payment
        const sender = accounts.get(from) ?? { balance: 0n, nonce: 0 }
        const cost = payload.value + payload.fee
        if (nonce !== sender.nonce)
          throw new CoinError(
            'nonce',
            `the next nonce of ${from} is ${sender.nonce}, not ${nonce}.`,
          )
        if (cost > sender.balance)
          throw new CoinError(
            'overdraft',
            `an overdraft: ${from} has a balance of ${sender.balance}, and the value and fee come to ${cost}.`,
          )
        because('payment', () => {
          accounts.set(from, { balance: sender.balance - cost, nonce: nonce + 1 })
          credit(accounts, payload.to, payload.value)
        })
        because('fee', () => credit(accounts, block.miner ?? NOBODY, payload.fee))
      },
    },
    onBlock({ accounts }, { block: { miner, number }, because }) {
      const halvings = BigInt(Math.floor(number / halvingEvery))
      if (miner !== undefined) because('reward', () => credit(accounts, miner, reward >> halvings))
    },
  })

  // The same reducer judges transactions on the chain, and gives a store its state.
  return { reducer, rules: { contract: reducer, verify, priority, maxActions } }
}

function credit(accounts: CoinState['accounts'], address: string, amount: bigint): void {
  if (amount === 0n) return
  const { balance, nonce } = accounts.get(address) ?? { balance: 0n, nonce: 0 }
  accounts.set(address, { balance: balance + amount, nonce })
}

/** All that can be checked with no state. The balance and the nonce depend on the branch. */
function verify(action: Action): void {
  if (action.type === 'Pay') checkPayment(action)
  verifySignature(action)
  // The reducer would not count that nonce, and the chain would never let a payment use it.
  if (action.type !== 'Pay' && (action.nonce !== undefined || action.type.startsWith('chainfold/')))
    throw new CoinError('nonce', `only a single Pay can have a nonce, not ${show(action.type)}.`)
}

const priority = (action: Action): bigint =>
  action.type === 'Pay' ? (action as Payment).payload.fee : 0n
