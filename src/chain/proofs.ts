// A proof lets someone who has only a block's header see that a transaction is in that block. It is
// the partners that the transaction's hash meets on its way up the Merkle tree.

import { check, isObject } from '../core/checks.js'
import { hashText, isHash } from '../core/hashText.js'
import type { Transaction } from '../core/types.js'
import { hashOfHeader, levelAbove } from './hashing.js'
import { leafOf, readTransactions, refuseAction } from './transactions.js'
import type { Block, Header } from './types.js'
import { FIELD_RULES } from './validation.js'

/** From the bottom up. `side` says where the partner stands. */
export type Proof = readonly { readonly side: 'left' | 'right'; readonly hash: string }[]

/**
 * The hash that a block with this header has. A header is a block without its `actions`.
 *
 * @example
 * hashHeader(block) === block.hash
 */
export function hashHeader(header: Header): string {
  check(isObject(header), 'a header', 'a block without its actions', header)
  for (const [field, [isValid, expected]] of Object.entries(FIELD_RULES)) {
    const value = header[field]
    check(
      field === 'hash' || field === 'actions' || isValid(value),
      `a header's ${field}`,
      expected,
      value,
    )
  }
  return hashOfHeader(header)
}

/**
 * Proves that the transaction with this hash is in the block.
 *
 * @example
 * verifyProof(header, transaction, proveTransaction(block, transaction.hash))
 */
export function proveTransaction(block: Block, hash: string): Proof {
  check(Array.isArray(block?.actions), 'block', 'a whole block, with its actions', block)
  let index = block.actions.findIndex((transaction) => transaction.hash === hash)
  check(index >= 0, 'hash', `the hash of a transaction in block ${block.number}`, hash)

  const proof: Proof[number][] = []
  for (let level = block.actions.map(leafOf); level.length > 1; level = levelAbove(level)) {
    const isRight = index % 2 === 1
    const partner = level[isRight ? index - 1 : index + 1]
    if (partner) proof.push({ side: isRight ? 'left' : 'right', hash: partner })
    index >>= 1
  }
  return proof
}

/** Whether the proof leads from this transaction to the header's Merkle root. It never throws. */
export function verifyProof(
  header: Pick<Header, 'merkleRoot'>,
  transaction: Transaction,
  proof: Proof,
): boolean {
  try {
    // This checks the hash against the content. Otherwise an inner node would pass for a transaction.
    let hash = leafOf(readTransactions([transaction], refuseAction)[0] as Transaction)
    for (const { side, hash: partner } of proof) {
      if (!isHash(partner) || (side !== 'left' && side !== 'right')) return false
      hash = hashText(side === 'left' ? partner + hash : hash + partner)
    }
    return hash === header.merkleRoot
  } catch {
    return false
  }
}
