import * as AbiParameters from 'ox/AbiParameters'
import { messageOf } from '../../../core/errors.js'
import type { AbiFunction } from '../../abi/readFunctions.js'
import { CODES, RpcError } from '../../errors.js'
import { type Hex, isHex, lower } from '../../hex.js'

/** The selector of Solidity's `Error(string)`. */
const ERROR = '0x08c379a0'

/** A call has failed, in the words and with the data that geth gives. */
export class Revert extends RpcError {
  declare readonly data: Hex
  readonly reason: string

  /** With no reason it is like a bare `require`. With `data` it is a custom error. */
  constructor(reason = '', data?: Hex) {
    const isText = reason !== '' && data === undefined
    const encoded = isText
      ? ERROR + AbiParameters.encode([{ type: 'string' }], [reason]).slice(2)
      : '0x'
    super(CODES.reverted, `execution reverted${isText ? `: ${reason}` : ''}`, data ?? encoded)
    this.reason = reason
  }
}

/** Nobody throws these to refuse a call. */
const BUGS = ['TypeError', 'ReferenceError', 'UsageError']

/** For whatever a function or the chain's contract threw. A bug must not read like a rule of the contract. */
export function revertFor(thrown: unknown, thrower: string): Revert {
  const { name, data } = Object(thrown)
  const warning = BUGS.includes(name) ? `a bug in ${thrower}: ${name}: ` : ''
  const revert = new Revert(warning + messageOf(thrown), isHex(data) ? lower(data) : undefined)
  return Object.assign(revert, { cause: thrown })
}

/** Like Solidity, it gives no reason for bad data, or for ether that a function does not take. */
export function readArgs(called: AbiFunction, call: { data: Hex; value: bigint }): unknown[] {
  if (call.value > 0n && !called.isPayable) throw new Revert()
  try {
    return called.decodeArgs(call.data)
  } catch {
    throw new Revert()
  }
}
