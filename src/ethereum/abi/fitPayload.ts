import { keccak256 } from 'ox/Hash'
import { describe, findUnknownKey, isBytes, isPlainObject, mustBe } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { toHex } from '../../core/hex.js'
import { type Hex, isAddress, isHex, isWord, lower } from '../hex.js'
import { areNamed, bitsOf, bytesOf, elementOf, isOneWord, MAX_NUMBER_BITS } from './parameters.js'
import type { Event, Parameter } from './readAbi.js'

/**
 * Gives a payload as decoding would give it: addresses in lower case, bytes as hex, integers as
 * numbers or bigints by their size. Throws a `UsageError` that names the field that does not fit.
 * JSON has no bigints, so with `isJson` an integer may be text. Errors call the payload `root`.
 */
export function fitPayload(
  { inputs }: Pick<Event, 'inputs'>,
  payload: unknown = {},
  { isJson = false, root = 'payload' } = {},
): unknown {
  function refuse(path: string, expected: string, value: unknown): never {
    throw new UsageError(mustBe(path, expected, value))
  }

  function fitAll(
    parameters: readonly Parameter[],
    value: unknown,
    path: string,
    fitOne = fitValue,
  ): unknown {
    if (!areNamed(parameters)) {
      const isList = Array.isArray(value) && value.length === parameters.length
      if (!isList) refuse(path, `an array of ${parameters.length} values`, value)
      return parameters.map((parameter, index) =>
        fitOne(parameter, (value as unknown[])[index], `${path}[${index}]`),
      )
    }
    const names = parameters.map(({ name }) => name)
    if (!isPlainObject(value)) refuse(path, `an object like { ${names.join(', ')} }`, value)
    const entries = parameters.map((parameter) => {
      const field = Object.hasOwn(value, parameter.name) ? value[parameter.name] : undefined
      return [parameter.name, fitOne(parameter, field, `${path}.${parameter.name}`)]
    })
    const unknown = findUnknownKey(value, names)
    if (unknown !== undefined)
      throw new UsageError(
        `${path} has a field ${describe(unknown)} that the ABI lacks. Remove it.`,
      )
    return Object.fromEntries(entries)
  }

  function fitValue(parameter: Parameter, value: unknown, path: string): unknown {
    const { type, components } = parameter
    const array = elementOf(parameter)
    if (array) {
      const isList = Array.isArray(value) && value.length === (array.length ?? value.length)
      if (!isList) refuse(path, `an array, for ${type}`, value)
      return Array.from(value as unknown[], (item, index) =>
        fitValue(array.element, item, `${path}[${index}]`),
      )
    }
    if (components) return fitAll(components, value, path)
    if (type === 'address')
      return isAddress(value)
        ? lower(value)
        : refuse(path, 'an address: 0x and 40 hex digits', value)
    if (type === 'bool')
      return typeof value === 'boolean' ? value : refuse(path, 'true or false', value)
    if (type === 'string')
      return typeof value === 'string' ? value : refuse(path, 'a string', value)
    return type.includes('int') ? fitInteger(type, value, path) : fitBytes(type, value, path)
  }

  function fitBytes(type: string, value: unknown, path: string): string {
    const hex = isBytes(value) ? `0x${toHex(value)}` : value
    const isAnySize = type === 'bytes'
    if (isHex(hex) && (isAnySize || hex.length === 2 + 2 * bytesOf(type))) return lower(hex)
    return refuse(path, `0x and ${isAnySize ? 'pairs of' : 2 * bytesOf(type)} hex digits`, value)
  }

  function fitInteger(type: string, value: unknown, path: string): number | bigint {
    const digits =
      isJson &&
      typeof value === 'string' &&
      /^(?:\$n)?(-?\d{1,78}|0x[0-9a-fA-F]{1,64})$/.exec(value)?.[1]
    const isInteger = digits || typeof value === 'bigint' || Number.isSafeInteger(value)
    const integer = isInteger ? BigInt(digits || (value as number | bigint)) : undefined
    const bits = bitsOf(type)
    const wrap = type.startsWith('u') ? BigInt.asUintN : BigInt.asIntN
    if (integer === undefined || wrap(bits, integer) !== integer) {
      const hint = isInteger ? '' : `, as ${isJson ? 'text' : 'a bigint'} if it is large`
      refuse(path, `a whole number that fits ${type}${hint}`, value)
    }
    return bits <= MAX_NUMBER_BITS ? Number(integer) : integer
  }

  return fitAll(inputs, payload, root, (input, value, path) => {
    if (isTopicHash(input, value)) return lower(value as string)
    const fitted = fitValue(input, value, path)
    // As hex, 32 bytes would pass for their own hash.
    return isTopicHash(input, fitted) ? keccak256(fitted as Hex) : fitted
  })
}

/** Decoding gives an indexed string, bytes, array or tuple as its hash, so that must fit too. */
export const isTopicHash = (input: Parameter, value: unknown): boolean =>
  input.indexed && !isOneWord(input) && isWord(value)
