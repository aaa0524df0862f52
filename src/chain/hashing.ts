import { sha256 } from '@noble/hashes/sha2.js'
import { CALL } from '../core/batch.js'
import { encode } from '../core/codec.js'
import { toHex } from '../core/hex.js'
import type { Transaction } from '../core/types.js'
import type { Header } from './types.js'

export const isHash = (value: unknown): value is string =>
  typeof value === 'string' && /^0x[0-9a-f]{64}$/.test(value)

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text)

export const hashText = (text: string): string => `0x${toHex(sha256(utf8(text)))}`

/** A header hashes as a list that ends with the nonce, so a miner can hash the rest just once. */
export function encodeUpToNonce(header: Header): string {
  const { number, parentHash, timestamp, difficulty, merkleRoot, salt, miner = null } = header
  const list = encode([number, parentHash, timestamp, difficulty, merkleRoot, salt, miner])
  return `${list.slice(0, -1)},`
}

export const encodeFromNonce = (nonce: number): string => `${nonce}]`

export const hashHeader = (header: Header): string =>
  hashText(encodeUpToNonce(header) + encodeFromNonce(header.nonce))

/** A wallet's transaction has the hash that the wallet gave it, which does not cover what it did. */
const leafOf = (transaction: Transaction): string =>
  transaction.type === CALL ? hashText(encode(transaction)) : transaction.hash

/** Hashes pairs of hashes, level by level, until one is left. */
export function merkleRoot(transactions: readonly Transaction[]): string {
  let level = transactions.map(leafOf)
  while (level.length > 1) {
    const parents: string[] = []
    for (let index = 0; index < level.length; index += 2) {
      const left = level[index] as string
      const right = level[index + 1]
      // An odd one moves up as it is. Pairing it with itself would give [a, b, c] and
      // [a, b, c, c] the same root.
      parents.push(right === undefined ? left : hashText(left + right))
    }
    level = parents
  }
  return level[0] ?? hashText('')
}
