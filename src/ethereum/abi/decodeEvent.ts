import * as AbiParameters from 'ox/AbiParameters'
import * as Bytes from 'ox/Bytes'
import type { Hex } from '../hex.js'
import { checkExtent } from './checkExtent.js'
import {
  areNamed,
  bitsOf,
  bytesOf,
  elementOf,
  isOneWord,
  MAX_NUMBER_BITS,
  shapeOf,
} from './parameters.js'
import type { Event, Parameter } from './readAbi.js'

/** Gives an event's arguments, or throws. Topics and data are valid hex, in lower case. */
export type Decode = (topics: readonly string[], data: string) => unknown

type Read = (raw: unknown) => unknown

/** Like Solidity's own decoder, it refuses stray bits in a value, and ignores data past the last. */
export function compileDecoder({ inputs }: Event): Decode {
  const inData = inputs.filter(({ indexed }) => !indexed)
  const topicCount = 1 + inputs.length - inData.length
  const splitData = compileSplitter(inData)
  const readers = inputs.map((input) =>
    input.indexed && !isOneWord(input) ? asItIs : compileReader(input),
  )
  const combine = compileCombiner(inputs)

  return (topics, data) => {
    if (topics.length !== topicCount)
      throw new Error(`it has ${topics.length} topics, and the event ${topicCount}`)
    const words = splitData(data)
    const values: unknown[] = Array(readers.length)
    for (let index = 0, topic = 1, word = 0; index < readers.length; index++)
      values[index] = readers[index]?.(inputs[index]?.indexed ? topics[topic++] : words[word++])
    return combine(values)
  }
}

/** The same for a function's arguments, which are always an array. */
export function compileArgsDecoder(inputs: readonly Parameter[]): (data: string) => unknown[] {
  const splitData = compileSplitter(inputs)
  const readers = inputs.map(compileReader)
  return (data) => splitData(data).map((word, index) => readers[index]?.(word))
}

// By default it would drop a byte-order mark at the start of a string.
const utf8 = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

const asItIs: Read = (raw) => raw

function compileSplitter(parameters: readonly Parameter[]): (data: string) => readonly unknown[] {
  // Most events are a row of words, and slicing those is several times faster than a cursor.
  const isRow = parameters.every(isOneWord)
  const shapes = parameters.map(shapeOf) as AbiParameters.AbiParameters
  return (data) => {
    if (isRow && data.length >= 2 + 64 * parameters.length) {
      if (data.length === 66 && parameters.length === 1) return [data]
      return parameters.map((_, index) => `0x${data.slice(2 + 64 * index, 66 + 64 * index)}`)
    }
    try {
      checkExtent(parameters, data)
      return AbiParameters.decode(shapes, data as Hex)
    } catch {
      throw new Error(`its ${data.length / 2 - 1} bytes of data do not hold the event's values`)
    }
  }
}

function compileCombiner(parameters: readonly Parameter[]): (values: unknown[]) => unknown {
  if (!areNamed(parameters)) return (values) => values
  const names = parameters.map(({ name }) => name)
  // With its keys in place, even "__proto__" is safe to assign.
  const template = Object.fromEntries(names.map((name) => [name, undefined as unknown]))
  return (values) => {
    const object = { ...template }
    for (let index = 0; index < names.length; index++)
      object[names[index] as string] = values[index]
    return object
  }
}

function compileReader(parameter: Parameter): Read {
  const array = elementOf(parameter)
  if (array) {
    const read = compileReader(array.element)
    return (items) => (items as unknown[]).map((item) => read(item))
  }
  if (parameter.components) {
    const readers = parameter.components.map(compileReader)
    const combine = compileCombiner(parameter.components)
    return (items) => combine(readers.map((read, index) => read((items as unknown[])[index])))
  }
  if (parameter.type === 'string') return (hex) => utf8.decode(Bytes.fromHex(hex as Hex))
  if (parameter.type === 'bytes') return asItIs

  const { name, type } = parameter
  const read = compileWordReader(type)
  return (word) => {
    const value = read(word as string)
    if (value === undefined) throw new Error(`${name || 'a value'} is ${word}, which is no ${type}`)
    return value
  }
}

/** Gives `undefined` for a word that is not of the type. */
function compileWordReader(type: string): (word: string) => unknown {
  // With `startsWith`, decoding was measured to take a seventh more time.
  if (type === 'address')
    return (word) => (word.slice(0, 26) === ADDRESS_PADDING ? `0x${word.slice(26)}` : undefined)
  if (type === 'bool') return (word) => [false, true][Number(BigInt(word))]
  if (!type.includes('int')) {
    const end = 2 + 2 * bytesOf(type)
    return (word) => (/^0*$/.test(word.slice(end)) ? word.slice(0, end) : undefined)
  }
  if (type === 'uint256') return BigInt
  const bits = bitsOf(type)
  const wrap = type.startsWith('u') ? BigInt.asUintN : BigInt.asIntN
  return (word) => {
    const value = wrap(256, BigInt(word))
    if (bits < 256 && wrap(bits, value) !== value) return undefined
    return bits <= MAX_NUMBER_BITS ? Number(value) : value
  }
}

const ADDRESS_PADDING = '0x000000000000000000000000'
