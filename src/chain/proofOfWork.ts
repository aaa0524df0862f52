import { sha256 } from '@noble/hashes/sha2.js'
import { check, checkOptions, isCount } from '../core/checks.js'
import { InvalidBlockError } from '../core/errors.js'
import { borrowUtf8 } from '../core/hashText.js'
import { encodeFromNonce, encodeUpToNonce } from './hashing.js'
import type { Ancestry, Consensus, Header } from './types.js'

const HASH_BITS = 256

/** The options of `proofOfWork`. */
export interface ProofOfWorkOptions {
  /** Leading zero bits, from 0 to 256. Each one doubles the work. Default: 4. */
  difficulty?: number
  /** Seconds between blocks: the default step of timestamps, and the aim of retargeting. Default: 12. */
  blockTime?: number
  /** Adjusts the difficulty after every so many blocks. Default: never. */
  retargetEvery?: number
}

/**
 * Proof of work with a fixed or a retargeting difficulty.
 *
 * @example
 * createChain({ consensus: proofOfWork({ difficulty: 8, retargetEvery: 10 }) })
 */
export function proofOfWork(options: ProofOfWorkOptions = {}): Consensus {
  checkOptions('proofOfWork', options, ['difficulty', 'blockTime', 'retargetEvery'])
  const { difficulty = 4, blockTime = 12, retargetEvery } = options
  const isDifficulty = isCount(difficulty) && difficulty <= HASH_BITS
  check(isDifficulty, 'difficulty', `a whole number of bits from 0 to ${HASH_BITS}`, difficulty)
  for (const [name, value = 1] of Object.entries({ blockTime, retargetEvery })) {
    check(isCount(value) && value > 0, name, 'a whole number, 1 or more', value)
  }

  function nextDifficulty({ parent, getAncestor }: Ancestry): number {
    if (parent.number === 0) return difficulty
    if (!retargetEvery || parent.number % retargetEvery !== 0) return parent.difficulty

    const elapsed = parent.timestamp - getAncestor(parent.number - retargetEvery).timestamp
    const expected = retargetEvery * blockTime
    // One bit doubles the work, so a smaller miss than these would only swing back and forth.
    if (elapsed * 1.5 < expected) return Math.min(parent.difficulty + 1, HASH_BITS)
    if (elapsed > expected * 1.5) return Math.max(parent.difficulty - 1, 0)
    return parent.difficulty
  }

  return {
    rules: { name: 'proofOfWork', difficulty, blockTime, retargetEvery },
    prepare: (ancestry, { miner, timestamp }) => ({
      difficulty: nextDifficulty(ancestry),
      timestamp:
        timestamp ?? Math.min(ancestry.parent.timestamp + blockTime, Number.MAX_SAFE_INTEGER),
      miner,
    }),
    seal: findNonce,
    verify(header, ancestry) {
      const required = nextDifficulty(ancestry)
      if (header.difficulty !== required) {
        throw new InvalidBlockError(
          'difficulty',
          `block ${header.number} claims difficulty ${header.difficulty}, but its branch ` +
            `requires ${required}. Mine it under this chain's rules.`,
        )
      }
      if (BigInt(header.hash) >> BigInt(HASH_BITS - required) !== 0n) {
        throw new InvalidBlockError(
          'insufficient-work',
          `the hash of block ${header.number} does not start with ${required} zero bits. ` +
            'A changed block has to be mined again.',
        )
      }
    },
    // A hash with d leading zero bits takes 2^d tries on average.
    work: (header) => 1n << BigInt(header.difficulty),
  }
}

function findNonce(header: Header, count: number): number | undefined {
  const upToNonce = sha256.create().update(borrowUtf8(encodeUpToNonce(header)))
  // The loop reuses these two, because allocating them costs as much as the hash itself.
  const digest = new Uint8Array(HASH_BITS / 8)
  let tail = new Uint8Array(0)

  for (let nonce = header.nonce; nonce < header.nonce + count; nonce++) {
    const text = encodeFromNonce(nonce)
    if (tail.length !== text.length) tail = new Uint8Array(text.length)
    for (let index = 0; index < text.length; index++) tail[index] = text.charCodeAt(index)
    upToNonce.clone().update(tail).digestInto(digest)
    if (leadingZeroBits(digest) >= header.difficulty) return nonce
  }
  return undefined
}

function leadingZeroBits(bytes: Uint8Array): number {
  let bits = 0
  for (const byte of bytes) {
    if (byte !== 0) return bits + Math.clz32(byte) - 24
    bits += 8
  }
  return bits
}
