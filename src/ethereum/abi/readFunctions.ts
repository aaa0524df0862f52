import { check } from '../../core/checks.js'
import type { Hex } from '../hex.js'
import { compileArgsDecoder } from './decodeEvent.js'
import { encodeFields, fieldsOf } from './encodeEvent.js'
import { fitPayload } from './fitPayload.js'
import {
  type Abi,
  entriesOf,
  hashOfSignature,
  type Parameter,
  readParameters,
  signatureOf,
} from './readAbi.js'

/** A function of an ABI, as the contract sees it. */
export interface AbiFunction {
  readonly name: string
  /** As in `transfer(address,uint256)`. */
  readonly signature: string
  /** The first four bytes of a call's data. */
  readonly selector: Hex
  readonly isPayable: boolean
  readonly isPure?: boolean
  readonly outputs?: readonly Parameter[]
  /** Throws if a call's data does not hold them. They are spelled as payloads are. */
  decodeArgs(data: Hex): unknown[]
  /** Takes the only output as it is, and several as an array. Throws `UsageError` if they do not fit. */
  encodeResult(result: unknown): Hex
}

const SELECTOR_LENGTH = 10

export const selectorOf = (data: Hex): Hex => data.slice(0, SELECTOR_LENGTH) as Hex

export function readFunctions(abi: Abi): AbiFunction[] {
  const entries = entriesOf(abi, 'function').filter(({ type = 'function' }) => type === 'function')
  return entries.map(({ name, inputs = [], outputs = [], stateMutability, payable }) => {
    check(typeof name === 'string' && name !== '', "a function's name", 'a non-empty string', name)
    const parameters = readParameters(inputs, name)
    const signature = signatureOf(name, parameters)
    const decode = compileArgsDecoder(parameters)
    const results = readParameters(outputs, name)
    return {
      name,
      signature,
      selector: selectorOf(hashOfSignature(signature)),
      isPayable: stateMutability === 'payable' || payable === true,
      isPure: stateMutability === 'pure',
      outputs: results,
      decodeArgs: (data) => decode(`0x${data.slice(SELECTOR_LENGTH)}`),
      encodeResult: (result) => encodeResult(results, result, name),
    }
  })
}

function encodeResult(outputs: readonly Parameter[], result: unknown, name: string): Hex {
  if (outputs.length === 0) return '0x'
  const isOne = outputs.length === 1
  const inputs = outputs.map((output) => ({ ...output, name: isOne ? 'result' : '' }))
  const values = isOne ? { result } : (result ?? null)
  const root = isOne ? name : `${name}.result`
  return encodeFields(fieldsOf(inputs, fitPayload({ inputs }, values, { root })))
}
