// What the dapp and its stand-in for a chain both know: the token, and how its events add up.
import { defineReducer, table } from 'chainfold'
import { eventsOf, type PayloadsOf } from 'chainfold/ethereum'
import { parseAbi, zeroAddress } from 'viem'

export const address = '0x1111111111111111111111111111111111111111'
export const bob = '0xbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb'

export const abi = parseAbi([
  'event Transfer(address indexed from, address indexed to, uint256 value)',
  'event Paused()',
  'function balanceOf(address owner) view returns (uint256)',
  'function transfer(address to, uint256 value) returns (bool)',
])
export const { Transfer, Paused } = eventsOf({ address, abi })

export const token = defineReducer.withActions<PayloadsOf<typeof abi>>()({
  initialState: { balances: table<string, bigint>(), isPaused: false },
  on: {
    Transfer({ balances, isPaused }, { payload: { from, to, value } }) {
      if (isPaused) throw new Error('the token is paused')
      if (from !== zeroAddress) {
        const left = (balances.get(from) ?? 0n) - value
        if (left < 0n) throw new Error('balance too low')
        balances.set(from, left)
      }
      balances.set(to, (balances.get(to) ?? 0n) + value)
    },
    Paused(state) {
      state.isPaused = true
    },
  },
})
