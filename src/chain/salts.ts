import { encode } from '../core/codec.js'
import { hashText } from '../core/hashText.js'
import { SALT_DIGITS } from '../core/hex.js'

export interface Salts {
  drawn: number
  next(): string
  /** Runs `attempt`, and takes back the salts that it drew if it throws. */
  refundOnError<T>(attempt: () => T): T
}

/**
 * Salts make equal content hash differently, with no clock and no randomness. Half of a salt's
 * hex digits come from the seed and half from a counter.
 */
export function createSalts(seed: number | string): Salts {
  const half = SALT_DIGITS / 2
  const prefix = hashText(encode(seed)).slice(-half)

  const salts: Salts = {
    drawn: 0,
    next: () => prefix + (salts.drawn++).toString(16).padStart(half, '0'),
    refundOnError(attempt) {
      const before = salts.drawn
      try {
        return attempt()
      } catch (error) {
        salts.drawn = before
        throw error
      }
    },
  }
  return salts
}
