// The coin of `chainfold/coin` again, kept as Bitcoin keeps it. There are no accounts, only unspent
// outputs: a payment uses some up whole, and makes new ones. What it leaves over is the fee.

import { type Action, defineReducer, type ReadonlyTable, table } from 'chainfold'
import { verifySignature, type Wallet } from 'chainfold/coin'

export type Output = { owner: string; value: bigint }
/** It needs no nonce: a replay fails, because its inputs are gone. */
type Spend = { inputs: string[]; outputs: Output[]; fee: bigint; signature: string }

const sum = (outputs: readonly Output[]): bigint =>
  outputs.reduce((all, { value }) => all + value, 0n)
const isAmount = (value: unknown): boolean => typeof value === 'bigint' && value >= 0n

/** All that can be checked without the state. */
function verify(action: Action): void {
  const { inputs, outputs, fee } = Object(action.payload) as Spend
  if (
    action.type !== 'Spend' ||
    !Array.isArray(inputs) ||
    !Array.isArray(outputs) ||
    inputs.length === 0
  )
    throw new Error('a Spend needs inputs and outputs')
  if (!isAmount(fee) || !outputs.every(({ value }) => isAmount(value)))
    throw new Error('an amount must be a bigint that is not negative')
  if (!outputs.every(({ owner }) => /^0x0[23][0-9a-f]{64}$/.test(owner)))
    throw new Error("an owner must be a wallet's address")
  verifySignature(action)
}

export function defineUtxoCoin({
  balances = {} as Record<string, bigint>,
  reward = 50n,
  halvingEvery = 210_000,
} = {}) {
  const first = Object.entries(balances).map(
    ([owner, value], index) => [`genesis:${index}`, { owner, value }] as const,
  )

  const reducer = defineReducer({
    initialState: { unspent: table<string, Output>(first), fees: 0n },
    on: {
      Spend(state, { from, payload }) {
        const { inputs, outputs, fee, signature } = payload as Spend
        let total = 0n
        for (const id of inputs) {
          const input = state.unspent.get(id)
          if (!input) throw new Error(`${id} is spent, or was never made`)
          if (input.owner !== from) throw new Error(`${id} is someone else's`)
          total += input.value
          state.unspent.delete(id)
        }
        if (total !== sum(outputs) + fee)
          throw new Error('the inputs must equal the outputs and the fee')
        // Named by the signature, which nobody else can change. Anyone can give a copy another hash.
        for (const [index, output] of outputs.entries())
          state.unspent.set(`${signature}:${index}`, output)
        state.fees += fee
      },
    },
    // The coinbase: one new output, with the reward and the fees.
    onBlock(state, { block: { miner, number, parentHash } }) {
      if (miner === undefined) return
      const value = (reward >> BigInt(Math.floor(number / halvingEvery))) + state.fees
      state.unspent.set(`coinbase:${parentHash}`, { owner: miner, value })
      state.fees = 0n
    },
  })

  const priority = ({ payload }: Action): bigint => (payload as Spend).fee
  return { reducer, rules: { contract: reducer, verify, priority } }
}

type Unspent = ReadonlyTable<string, Readonly<Output>>

const ownedBy = (unspent: Unspent, address: string) =>
  [...unspent].filter(([, { owner }]) => owner === address)

/** A balance is stored nowhere. It is what an address could spend. */
export const balanceOf = (unspent: Unspent, address: string): bigint =>
  sum(ownedBy(unspent, address).map(([, output]) => output))

/** Picks outputs until they cover the payment, and sends the change back. */
export function pay(
  wallet: Wallet,
  unspent: Unspent,
  { to, value, fee = 0n }: { to: string; value: bigint; fee?: bigint },
): Action {
  const inputs: string[] = []
  let change = -value - fee
  for (const [id, output] of ownedBy(unspent, wallet.address)) {
    if (change >= 0n) break
    inputs.push(id)
    change += output.value
  }
  if (change < 0n) throw new Error(`the wallet is short of ${-change}`)

  const outputs = [{ owner: to, value }]
  if (change > 0n) outputs.push({ owner: wallet.address, value: change })
  return wallet.sign({ type: 'Spend', payload: { inputs, outputs, fee } })
}
