import { encode } from '../core/codec.js'
import { hashText } from './hashing.js'

export const SALT_DIGITS = 24

export interface Salts {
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
  let counter = 0

  return {
    next: () => prefix + (counter++).toString(16).padStart(half, '0'),
    refundOnError(attempt) {
      const before = counter
      try {
        return attempt()
      } catch (error) {
        counter = before
        throw error
      }
    },
  }
}
