import { ChainfoldError } from '../core/errors.js'

/** A JSON-RPC error: one that a node answered with, or one that our provider answers with. */
export class RpcError extends ChainfoldError {
  override name = 'RpcError'
  readonly code: number
  readonly data: unknown

  constructor(code: number, message: string, data?: unknown) {
    super(message)
    this.code = code
    this.data = data
  }
}

/** A log has the topic of a known event, but not its layout. It was skipped. */
export class LogDecodeError extends ChainfoldError {
  override name = 'LogDecodeError'
  /** The log, as it was given. */
  readonly log: unknown

  constructor(message: string, log: unknown) {
    super(message)
    this.log = log
  }
}

/** The codes of JSON-RPC 2.0 and EIP-1193, and those that nodes have settled on. */
export const CODES = {
  parseError: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internalError: -32603,
  notFound: -32000,
  /** geth has the same code for a transaction that it does not take. */
  refused: -32000,
  limitExceeded: -32005,
  reverted: 3,
  quotaSpent: 402,
  rateLimited: 429,
  unauthorized: 4100,
  unknownChain: 4902,
  disconnected: 4900,
} as const
