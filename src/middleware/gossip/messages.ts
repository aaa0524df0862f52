import { describe, isPlainObject, mustBe } from '../../core/checks.js'
import { decodeDocument, encodeDocument } from '../../core/documents.js'
import { messageOf } from '../../core/errors.js'
import { isHash } from '../../core/hashText.js'
import { PeerError } from '../PeerError.js'
import {
  BATCH_LENGTH,
  BLOCKS_PER_BATCH,
  MAX_LIST,
  MAX_LOCATOR,
  MAX_MESSAGE_LENGTH,
} from './limits.js'

const VERSION = 1
export const ID_DIGITS = 12

/** The whole protocol. Blocks and transactions are unknown until a chain has validated them. */
export type Body =
  /**
   * What the sender has. A `hello` follows a connection, and wants a `have` back. A `heartbeat`
   * makes up for lost messages, so what it names is asked for even if it has been before.
   */
  | { type: 'hello' | 'have' | 'heartbeat'; head: string; pending: readonly string[] }
  /** Asks for the winning branch, after the newest of these blocks that is on it. */
  | { type: 'getBlocks'; locator: readonly string[] }
  /** Oldest first, on the way to the sender's `head`. */
  | { type: 'blocks'; head: string; blocks: readonly unknown[] }
  | { type: 'getTransactions'; hashes: readonly string[] }
  | { type: 'transactions'; transactions: readonly unknown[] }

export interface Envelope {
  /** The end of the sender's genesis hash. */
  readonly genesis: string
  readonly from: string
  readonly to?: string
}

export type Message<Type extends Body['type'] = Body['type']> = Envelope & Body & { type: Type }

/** Sends to one peer, or to all. */
export type Send = (body: Body, to?: string) => void

export const writeMessage = (envelope: Envelope, body: Body): string =>
  encodeDocument({ version: VERSION, ...envelope, ...body })

/** Checks everything but the blocks and transactions inside. Throws `PeerError`. */
export function readMessage(text: unknown): Message {
  let peer: string | undefined
  function refuse(reason: PeerError['reason'], problem: string): never {
    throw new PeerError(reason, `a message was dropped: ${problem}`, { peer })
  }
  function need(ok: boolean, name: string, expected: string, value: unknown): asserts ok {
    if (!ok) refuse('malformed', mustBe(name, expected, value))
  }

  need(typeof text === 'string', 'it', 'text', text)
  if (text.length > MAX_MESSAGE_LENGTH)
    refuse('too-large', `it has over ${MAX_MESSAGE_LENGTH} characters.`)
  let message: unknown
  try {
    message = decodeDocument(text)
  } catch (error) {
    refuse('malformed', messageOf(error))
  }
  need(isPlainObject(message), 'it', 'an object', message)
  const { version, genesis, from, to, type, head } = message

  if (isId(from)) peer = from
  need(typeof version === 'number', 'its version', 'a number', version)
  if (version !== VERSION) {
    refuse(
      'version',
      `it speaks version ${version}, and this node ${VERSION}. Upgrade the older one.`,
    )
  }
  const isAddressed = isId(from) && isId(genesis) && (to === undefined || isId(to))
  if (!isAddressed)
    refuse('malformed', `from, to and genesis must be ${ID_DIGITS} hex digits each.`)

  const needList = (name: string, max: number, isItem?: (item: unknown) => boolean): void => {
    const list = (message as Record<string, unknown>)[name]
    need(Array.isArray(list), name, 'an array', list)
    if (list.length > max) refuse('too-large', `${name} has over ${max} entries.`)
    if (isItem) need(list.every(isItem), name, 'a list of hashes', list)
  }
  const needHead = (): void => need(isHash(head), 'head', 'a hash', head)

  if (type === 'hello' || type === 'have' || type === 'heartbeat') {
    needHead()
    needList('pending', MAX_LIST, isHash)
  } else if (type === 'blocks') {
    needHead()
    needList('blocks', BLOCKS_PER_BATCH)
  } else if (type === 'getBlocks') needList('locator', MAX_LOCATOR, isHash)
  else if (type === 'getTransactions') needList('hashes', MAX_LIST, isHash)
  else if (type === 'transactions') needList('transactions', MAX_LIST)
  else refuse('malformed', `there is no message of type ${describe(type)}.`)
  return message as unknown as Message
}

/** The first items, as many as make a reply of modest size, and at least one. */
export function takeBatch<T>(items: readonly T[]): T[] {
  let length = 0
  const end = items.findIndex((item, index) => {
    length += encodeDocument(item).length
    return index > 0 && length > BATCH_LENGTH
  })
  return items.slice(0, end === -1 ? items.length : end)
}

const isId = (value: unknown): value is string =>
  typeof value === 'string' && value.length === ID_DIGITS && /^[0-9a-f]+$/.test(value)
