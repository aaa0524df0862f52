import { BATCH, CALL, hasMembers } from '../core/batch.js'
import { describe, findUnknownKey, isCount, isPlainObject, mustBe } from '../core/checks.js'
import { CodecError, decode, encode } from '../core/codec.js'
import { InvalidActionError, type InvalidActionReason } from '../core/errors.js'
import { hashText, isHash, utf8 } from '../core/hashText.js'
import { SALT_DIGITS } from '../core/hex.js'
import type { Action, Transaction } from '../core/types.js'
import { hashTransaction, merkleRoot } from './hashing.js'
import { MAX_ACTIONS, MAX_BLOCK_BYTES } from './limits.js'

const FIELDS = ['type', 'payload', 'address', 'from', 'nonce', 'hash']
const MEMBER_FIELDS = ['type', 'payload', 'address']
const TOO_LARGE =
  `a block holds at most ${MAX_ACTIONS} actions and ${MAX_BLOCK_BYTES} bytes. ` +
  'Use smaller payloads or more blocks.'

export type Refuse = (
  reason: InvalidActionReason,
  problem: string,
  options?: { cause: unknown },
) => never

export const refuseAction: Refuse = (reason, problem, options) => {
  throw new InvalidActionError(reason, problem, options)
}

/** A wallet's transaction has the hash that the wallet gave it, which does not cover what it did. */
export const leafOf = (transaction: Transaction): string =>
  transaction.type === CALL ? hashText(encode(transaction)) : transaction.hash

export const merkleRootOf = (transactions: readonly Transaction[]): string =>
  merkleRoot(transactions.map(leafOf))

/** What a transaction counts towards the size of a block. */
export const sizeOf = (action: Action): number => byteLength(encodeContent(action))

/**
 * Checks the actions of one block, and returns frozen copies that the caller can no longer change.
 * `newHash` names those that have no hash yet; without it, each must have one.
 */
export function readTransactions(
  actions: readonly unknown[],
  refuse: Refuse,
  newHash?: (content: string) => string,
): readonly Transaction[] {
  if (actions.length > MAX_ACTIONS) refuse('too-large', TOO_LARGE)
  let room = MAX_BLOCK_BYTES

  const transactions = [...actions].map((input, index) => {
    const refuseOne = (problem: string): never =>
      refuse('transaction', actions.length > 1 ? `action ${index}: ${problem}` : problem)

    const problem = findShapeProblem(input)
    if (problem) refuseOne(problem)
    const action = input as Action

    let content: string
    try {
      content = encodeContent(action, room)
    } catch (error) {
      if (!(error instanceof CodecError)) throw error
      return error.isTooLarge ? refuse('too-large', TOO_LARGE) : refuseOne(error.message)
    }
    room -= byteLength(content)
    if (room < 0) refuse('too-large', TOO_LARGE)

    const claimed = action.hash
    if (claimed !== undefined && action.type !== CALL && !isHashOf(content, claimed)) {
      const advice = newHash ? ' A changed action must leave out `hash`.' : ''
      refuseOne(`a transaction's hash does not match its content.${advice}`)
    }
    const hash = claimed ?? newHash?.(content) ?? refuseOne('it has no hash.')
    return Object.freeze({ type: action.type, ...(decode(content) as object), hash })
  })
  return Object.freeze(transactions)
}

export function findShapeProblem(action: unknown, fields = FIELDS): string | undefined {
  if (!isPlainObject(action)) return mustBe('an action', 'an object like { type, payload }', action)
  const { type, address = '', from = '', nonce = 0 } = action
  if (typeof type !== 'string' || type === '') return mustBe('type', 'a non-empty string', type)
  if (typeof address !== 'string') return mustBe('address', 'a string', address)
  if (typeof from !== 'string') return mustBe('from', 'a string', from)
  if (!isCount(nonce)) return mustBe('nonce', 'a whole number, 0 or more', nonce)
  const unknown = findUnknownKey(action, fields)
  if (unknown !== undefined) {
    return FIELDS.includes(unknown)
      ? `it has a \`${unknown}\`, which only the whole transaction can have. Leave it out.`
      : `an action has no field ${describe(unknown)}. Put it in the payload.`
  }
  if (!hasMembers({ type })) return undefined
  if (fields === MEMBER_FIELDS) return 'it has members of its own. List those in its place.'
  if (action.address !== undefined) return 'a batch has no `address`. Give one to each member.'
  return type === BATCH ? findMembersProblem(action.payload) : findCallProblem(action)
}

export function findMembersProblem(members: unknown): string | undefined {
  if (!Array.isArray(members)) return mustBe("a batch's members", 'an array of actions', members)
  for (const [index, member] of members.entries()) {
    const problem = findShapeProblem(member, MEMBER_FIELDS)
    if (problem) return `member ${index}: ${problem}`
  }
  return undefined
}

function findCallProblem({ hash, payload }: Record<string, unknown>): string | undefined {
  const { request, actions, revertReason = '' } = Object(payload)
  return isHash(hash) && isPlainObject(request) && typeof revertReason === 'string'
    ? findMembersProblem(actions)
    : `only a provider can make a ${CALL}. Send the transaction through a wallet.`
}

// The keys are in order already, which leaves the codec less to sort.
const encodeContent = ({ type, payload, address, from, nonce }: Action, room?: number): string =>
  encode({ address, from, nonce, payload, type }, room)

const isHashOf = (content: string, hash: unknown): boolean =>
  isHash(hash) && hash === hashTransaction(content, hash.slice(-SALT_DIGITS))

// Most text is ASCII, which needs no encoding to be measured.
const byteLength = (text: string): number =>
  /[\u0080-\uffff]/.test(text) ? utf8(text).length : text.length
