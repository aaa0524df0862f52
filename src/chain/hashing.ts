// Hash: a transaction's hash covers its content, the Merkle root covers a block's transactions, and a
// block's hash covers that root and its parent's hash. So a change anywhere shows in every later block.

import { encode } from '../core/codec.js'
import { hashText } from '../core/hashText.js'
import { SALT_DIGITS } from '../core/hex.js'
import type { Header } from './types.js'

/**
 * A transaction's hash is 20 bytes of digest followed by the salt that went into the digest. The
 * salt makes the same action sent twice two transactions, and it travels in the hash so that anyone
 * can check the hash against the action alone.
 */
export const hashTransaction = (content: string, salt: string): string =>
  hashText(salt + content).slice(0, -SALT_DIGITS) + salt

/** Hashes pairs of hashes, level by level, until one is left. */
export function merkleRoot(leaves: readonly string[]): string {
  let level = leaves
  while (level.length > 1) level = levelAbove(level)
  return level[0] ?? hashText('')
}

export function levelAbove(level: readonly string[]): string[] {
  const parents: string[] = []
  for (let index = 0; index < level.length; index += 2) {
    const left = level[index] as string
    const right = level[index + 1]
    // An odd one moves up as it is. Pairing it with itself would give [a, b, c] and
    // [a, b, c, c] the same root.
    parents.push(right === undefined ? left : hashText(left + right))
  }
  return parents
}

export const hashOfHeader = (header: Header): string =>
  hashText(encodeUpToNonce(header) + encodeFromNonce(header.nonce))

/** A header hashes as a list that ends with the nonce, so a miner can hash the rest just once. */
export function encodeUpToNonce(header: Header): string {
  const { number, parentHash, timestamp, difficulty, merkleRoot, salt, miner = null } = header
  const list = encode([number, parentHash, timestamp, difficulty, merkleRoot, salt, miner])
  return `${list.slice(0, -1)},`
}

export const encodeFromNonce = (nonce: number): string => `${nonce}]`
