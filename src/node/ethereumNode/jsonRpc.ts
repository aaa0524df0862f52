import { isPlainObject } from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import { CODES, type RpcError } from '../../ethereum/errors.js'
import type { RpcRequest } from '../../ethereum/types.js'

/** For an HTTP body or a WebSocket message: 16 MiB. */
export const MAX_BODY_BYTES = 16_777_216
const MAX_BATCH = 1000
/** A batch's results stop at 128 MiB. */
const MAX_REPLY_LENGTH = 134_217_728

export interface Reply {
  /** Empty when only notifications came. */
  readonly text: string
}

export function failure(id: unknown, code: number, message: string, data?: unknown): Reply {
  const write = (error: object): Reply => ({
    text: JSON.stringify({ jsonrpc: '2.0', id, error }),
  })
  try {
    return write({ code, message, data })
  } catch {
    // A handler's error may carry what JSON cannot hold.
    return write({ code, message })
  }
}

/** Answers the text of one JSON-RPC 2.0 request, or of a batch. */
export async function answerText(
  text: string,
  request: (request: RpcRequest) => Promise<unknown>,
): Promise<Reply> {
  let body: unknown
  try {
    body = JSON.parse(text.replace(/^\uFEFF/, ''))
  } catch (error) {
    return failure(null, CODES.parseError, `the request is not JSON: ${messageOf(error)}`)
  }
  let room = MAX_REPLY_LENGTH

  async function answerOne(call: unknown): Promise<Reply> {
    const { id, method, params } = isPlainObject(call) ? call : ({} as Record<string, unknown>)
    const isId = id === undefined || id === null || typeof id === 'string' || typeof id === 'number'
    if (typeof method !== 'string' || !isId) {
      return failure(
        isId ? (id ?? null) : null,
        CODES.invalidRequest,
        'a request must be like { "jsonrpc": "2.0", "id": 1, "method": "eth_chainId" }.',
      )
    }
    if (room < 0)
      return failure(
        id ?? null,
        CODES.limitExceeded,
        'the reply is too large. Send a smaller batch.',
      )
    let reply: Reply
    try {
      reply = {
        text: JSON.stringify({ jsonrpc: '2.0', id, result: await request({ method, params }) }),
      }
    } catch (error) {
      const { code = CODES.internalError, data } = error as RpcError
      reply = failure(id, code, messageOf(error), data)
    }
    room -= reply.text.length
    // Without an id it is a notification, which gets no reply.
    return id === undefined ? { text: '' } : reply
  }

  if (!Array.isArray(body)) return answerOne(body)
  if (body.length === 0 || body.length > MAX_BATCH) {
    return failure(
      null,
      CODES.invalidRequest,
      `a batch has from 1 to ${MAX_BATCH} requests, but this has ${body.length}.`,
    )
  }
  const texts: string[] = []
  // In order, so that a batch can stage a block and then read it.
  for (const call of body) texts.push((await answerOne(call)).text)
  const replies = texts.filter(Boolean)
  return { text: replies.length > 0 ? `[${replies.join(',')}]` : '' }
}
