// Validate: a block from elsewhere is judged against its own ancestors, and never against the head.

import { describe, findUnknownKey, isCount, isPlainObject, mustBe } from '../core/checks.js'
import { InvalidBlockError, type InvalidBlockReason } from '../core/errors.js'
import { isHash } from '../core/hashText.js'
import { isSalt, SALT_DIGITS } from '../core/hex.js'
import { ancestryOf } from './ancestry.js'
import type { BlockTree } from './blockTree.js'
import { findConflict } from './claims.js'
import { runBlock } from './contract.js'
import { hashOfHeader } from './hashing.js'
import { MAX_MINER_LENGTH } from './limits.js'
import { merkleRootOf, readTransactions } from './transactions.js'
import type { Block, Rules } from './types.js'
import type { Verifier } from './verifier.js'

type Rule = [isValid: (value: unknown) => boolean, expected: string]

const COUNT: Rule = [isCount, 'a whole number, 0 or more']
const HASH: Rule = [isHash, '0x and 64 lower-case hex digits']

export const FIELD_RULES: Record<keyof Block, Rule> = {
  number: COUNT,
  hash: HASH,
  parentHash: HASH,
  timestamp: COUNT,
  difficulty: COUNT,
  merkleRoot: HASH,
  salt: [isSalt, `${SALT_DIGITS} lower-case hex digits`],
  miner: [
    (miner = '') => typeof miner === 'string' && miner.length <= MAX_MINER_LENGTH,
    `a string of at most ${MAX_MINER_LENGTH} characters`,
  ],
  nonce: COUNT,
  actions: [Array.isArray, 'an array'],
}

/**
 * Runs every check on an untrusted block, cheapest first, and returns a frozen copy of it with the
 * contract's state after it. A block that claims a known hash is checked like any other, so an
 * altered copy cannot pass for it.
 */
export function validateBlock(
  input: unknown,
  tree: BlockTree,
  { consensus, contract }: Rules,
  verifier: Verifier,
): { block: Block; state: unknown } {
  const block = readShape(input)
  function refuse(
    reason: InvalidBlockReason,
    problem: string,
    options?: { cause: unknown },
  ): never {
    throw new InvalidBlockError(reason, `block ${block.number} is invalid: ${problem}`, options)
  }
  const altered = 'It was changed after it was mined; use the original.'

  const parent = tree.get(block.parentHash)
  if (block.number === 0) {
    if (block.hash !== tree.branch[0]?.block.hash) {
      refuse('foreign-genesis', 'it is the genesis of other rules. Create both chains alike.')
    }
  } else if (!parent) {
    refuse('unknown-parent', `its parent ${block.parentHash} is not known. Add that one first.`)
  } else if (block.number !== parent.block.number + 1) {
    refuse('broken-link', `its parent is block ${parent.block.number}. ${altered}`)
  } else if (block.timestamp < parent.block.timestamp) {
    refuse('timestamp', `its timestamp is before its parent's, ${parent.block.timestamp}.`)
  } else {
    consensus.verify(block, ancestryOf(parent))
  }
  if (block.hash !== hashOfHeader(block)) refuse('hash', `its hash is not its header's. ${altered}`)

  const actions = readTransactions(block.actions, refuse)
  if (block.merkleRoot !== merkleRootOf(actions)) {
    refuse('merkle-root', `its transactions do not give its Merkle root. ${altered}`)
  }
  const conflict = parent && findConflict(actions, parent, tree.claims)
  if (conflict) refuse(conflict.reason, conflict.problem)
  verifier(actions, refuse)
  const state = parent && runBlock(contract, parent.contractState, actions, block, refuse)
  return { block: freezeBlock({ ...block, actions }), state }
}

function readShape(input: unknown): Block {
  function refuse(problem: string): never {
    throw new InvalidBlockError('malformed', problem)
  }
  if (!isPlainObject(input)) refuse(mustBe('a block', 'a plain object', input))
  // A copy, so that no field can change between its check and its use.
  const block = { ...input }
  for (const [field, [isValid, expected]] of Object.entries(FIELD_RULES)) {
    if (!isValid(block[field])) refuse(mustBe(`a block's ${field}`, expected, block[field]))
  }
  const unknown = findUnknownKey(block, Object.keys(FIELD_RULES))
  if (unknown !== undefined) refuse(`a block has no field ${describe(unknown)}. Remove it.`)
  return block as unknown as Block
}

/** Gives every block the same fields in the same order, however it arrived. */
export function freezeBlock(block: Block): Block {
  const {
    number,
    hash,
    parentHash,
    timestamp,
    difficulty,
    nonce,
    merkleRoot,
    salt,
    miner,
    actions,
  } = block
  const copy = { number, hash, parentHash, timestamp, difficulty, nonce, merkleRoot, salt, actions }
  return Object.freeze(miner === undefined ? copy : Object.assign(copy, { miner }))
}
