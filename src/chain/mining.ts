// Mine: try nonces until the consensus takes the block's hash.

import { encode } from '../core/codec.js'
import { UsageError } from '../core/errors.js'
import { hashText } from '../core/hashText.js'
import { SALT_DIGITS } from '../core/hex.js'
import type { Transaction } from '../core/types.js'
import { sleep } from '../core/waiting.js'
import { hashOfHeader, merkleRoot } from './hashing.js'
import { MAX_BLOCKING_DIFFICULTY } from './limits.js'
import type { Block, Consensus, Header, MineBlockOptions } from './types.js'
import { freezeBlock } from './validation.js'

/** A few milliseconds of hashing, which leaves a page time to paint between slices. */
const NONCES_PER_SLICE = 8192

/** A block that lacks only its nonce and its hash. */
export interface Candidate extends Header {
  readonly actions: readonly Transaction[]
}

/** Genesis is not mined. It depends on the rules alone, so chains that share them share it. */
export const createGenesis = (consensus: Consensus): Block =>
  finish(
    {
      number: 0,
      parentHash: `0x${'0'.repeat(64)}`,
      timestamp: 0,
      difficulty: 0,
      merkleRoot: merkleRoot([]),
      salt: hashText(encode(consensus.rules)).slice(-SALT_DIGITS),
      nonce: 0,
      actions: Object.freeze([]),
    },
    0,
  )

export function solve(candidate: Candidate, consensus: Consensus): Block {
  if (candidate.difficulty > MAX_BLOCKING_DIFFICULTY) {
    throw new UsageError(
      `difficulty ${candidate.difficulty} would block this thread for hours. Use ` +
        `${MAX_BLOCKING_DIFFICULTY} or less, or \`mineBlock\`, which can be aborted.`,
    )
  }
  for (let first = 0; ; first += NONCES_PER_SLICE) {
    const nonce = consensus.seal({ ...candidate, nonce: first }, NONCES_PER_SLICE)
    if (nonce !== undefined) return finish(candidate, nonce)
  }
}

export async function solveInSlices(
  candidate: Candidate,
  consensus: Consensus,
  { signal, onProgress }: MineBlockOptions,
): Promise<Block> {
  for (let first = 0; ; first += NONCES_PER_SLICE) {
    // A timer, because a resolved promise would not let a page paint or hear a click.
    await sleep(0)
    signal?.throwIfAborted()
    const nonce = consensus.seal({ ...candidate, nonce: first }, NONCES_PER_SLICE)
    onProgress?.({ attempts: nonce === undefined ? first + NONCES_PER_SLICE : nonce + 1 })
    signal?.throwIfAborted()
    if (nonce !== undefined) return finish(candidate, nonce)
  }
}

function finish(candidate: Candidate, nonce: number): Block {
  // With a place for the hash, so that the block need not be copied again.
  const sealed = { hash: '', ...candidate, nonce }
  sealed.hash = hashOfHeader(sealed)
  return freezeBlock(sealed)
}
