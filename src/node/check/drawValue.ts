import { toHex } from '../../core/hex.js'
import type { Random } from '../../core/random.js'
import { areNamed, bitsOf, bytesOf, elementOf } from '../../ethereum/abi/parameters.js'
import type { Parameter } from '../../ethereum/abi/readAbi.js'
import type { Hex } from '../../ethereum/hex.js'
import { pickFrom } from '../../testing/draws.js'

/** Few, so that one row is written again and again. */
export const ACCOUNTS = ['a', 'b', 'c', 'd'].map((digit): Hex => `0x${digit.repeat(40)}`)

export const drawHex = (bytes: number, random: Random): Hex =>
  `0x${toHex(Uint8Array.from({ length: bytes }, () => random() * 256))}`

/** Values for parameters, as a payload holds them. Wide integers come from `amounts`, and all else from `random`. */
export function drawValues(
  parameters: readonly Parameter[],
  random: Random,
  amounts = random,
): unknown {
  const values = parameters.map((parameter) => drawValue(parameter, random, amounts))
  return areNamed(parameters)
    ? Object.fromEntries(parameters.map(({ name }, index) => [name, values[index]]))
    : values
}

export function drawValue(parameter: Parameter, random: Random, amounts = random): unknown {
  const { name, type, components } = parameter
  const array = elementOf(parameter)
  // Arrays of one event often go together, like ERC-1155's ids and values, so all have one length.
  if (array)
    return Array.from({ length: array.length ?? 2 }, () =>
      drawValue(array.element, random, amounts),
    )
  if (components) return drawValues(components, random, amounts)
  if (type === 'address') return pickFrom(ACCOUNTS, random)
  if (type === 'bool') return random() < 0.5
  if (type === 'string') return pickFrom(['red', 'green', 'blue', 'zoë'], random)
  if (!type.includes('int')) return drawHex(type === 'bytes' ? 4 : bytesOf(type), random)
  if (/^_?tokenId$/i.test(name)) return 1 + Math.floor(random() * 5)
  // Small, so that sums fit any column, and never zero, so that nothing is divided by it.
  return bitsOf(type) > 48 ? 1 + Math.floor(amounts() * 9999) : 1 + Math.floor(random() * 100)
}
