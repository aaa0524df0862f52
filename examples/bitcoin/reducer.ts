import { defineReducer, table } from 'chainfold'
import type { Mined } from './source.js'

export const headers = defineReducer.withActions<{ Mined: Mined }>()({
  initialState: {
    /** The height of each block, by its Merkle root. A stale block that stayed would show here. */
    heights: table<string, number>(),
    work: 0n,
    lastTimestamp: 0,
    /** Blocks dated before their parent, which Bitcoin allows. */
    backInTime: 0,
  },
  on: {
    Mined(state, { payload }, { block: { number, timestamp = 0 } }) {
      state.heights.set(payload.merkleRoot, number)
      state.work += workOf(payload.bits)
      if (timestamp < state.lastTimestamp) state.backInTime++
      state.lastTimestamp = timestamp
    },
  },
})

/** `bits` packs the target as a length in bytes and its three leading bytes. */
function workOf(bits: number): bigint {
  const target = BigInt(bits & 0xffffff) << BigInt(8 * ((bits >>> 24) - 3))
  return 2n ** 256n / (target + 1n)
}
