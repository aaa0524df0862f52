import { defineReducer, type Table, table } from 'chainfold'
import type { Transfer } from './source.js'

/** Balances count from the first block indexed, so an earlier holder's can be negative. */
export const tokens = defineReducer.withActions<{ Transfer: Transfer }>()({
  initialState: { transfers: 0, volume: 0n, balances: table<string, Table<string, bigint>>() },
  on: {
    Transfer(state, { payload: { token, from, to, value } }) {
      const holders = state.balances.get(token) ?? table<string, bigint>()
      state.balances.set(token, holders)
      holders.set(from, (holders.get(from) ?? 0n) - value)
      holders.set(to, (holders.get(to) ?? 0n) + value)
      state.transfers++
      state.volume += value
    },
  },
})
