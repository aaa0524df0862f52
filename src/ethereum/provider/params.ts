import type { Block, Chain } from '../../chain/surface.js'
import { isCount, isPlainObject, mustBe } from '../../core/checks.js'
import { CODES, RpcError } from '../errors.js'
import { type Hex, isAddress, isQuantity, isWord, lower, toCount } from '../hex.js'
import type { Backend } from './types.js'

export function needParam(ok: boolean, name: string, expected: string, value: unknown): asserts ok {
  if (!ok) throw new RpcError(CODES.invalidParams, mustBe(name, expected, value))
}

export function hashParam(value: unknown): Hex {
  needParam(isWord(value), 'a hash', '0x and 64 hex digits', value)
  return lower(value)
}

export function addressParam(value: unknown): Hex {
  needParam(isAddress(value), 'an address', '0x and 40 hex digits', value)
  return lower(value)
}

/** An amount of up to 256 bits. */
export function quantityParam(name: string, value: unknown): bigint {
  const isAmount = typeof value === 'bigint' && BigInt.asUintN(256, value) === value
  needParam(isAmount || isQuantity(value) || isCount(value), name, 'a whole number in hex', value)
  return BigInt(value as string)
}

export function countParam(name: string, value: unknown, max = Number.MAX_SAFE_INTEGER): number {
  const count = toCount(value)
  needParam(
    count !== undefined && count <= max,
    name,
    `a whole number from 0 to ${max}, or one in hex`,
    value,
  )
  return count
}

export function checkBlockParam(value: unknown): void {
  const isTag = ['latest', 'pending', 'safe', 'finalized', 'earliest'].includes(value as string)
  needParam(
    isTag || toCount(value) !== undefined,
    'a block',
    'a hex number, or a tag like "latest"',
    value,
  )
}

/** Finds blocks as one backend sees them. */
export interface Finder {
  /** A number or a tag, as a height. It may be past the head. */
  heightOf(value: unknown, backend: Backend): number
  byNumber(value: unknown, backend: Backend): Block | undefined
  /** It finds orphans too. */
  byHash(value: unknown, backend: Backend): Block | undefined
  /** By number, tag or hash, or by an object as in EIP-1898. */
  byAny(value: unknown, backend: Backend): Block | undefined
  /** The same, for a state: a block that is not there is an error. */
  needAny(value: unknown, backend: Backend): Block
}

export function createFinder(chain: Chain, finality: number): Finder {
  const depths = new Map<unknown, number>([
    ['latest', 0],
    ['pending', 0],
    ['safe', Math.ceil(finality / 2)],
    ['finalized', finality],
    ['earliest', Infinity],
  ])

  function heightOf(value: unknown, { head }: Backend): number {
    const depth = depths.get(value)
    if (depth !== undefined) return Math.max(0, head.number - depth)
    checkBlockParam(value)
    return Number(value)
  }

  function byNumber(value: unknown, backend: Backend): Block | undefined {
    const height = heightOf(value, backend)
    return height <= backend.head.number ? chain.getBlock(height) : undefined
  }

  function byHash(value: unknown, { head }: Backend): Block | undefined {
    const block = chain.getBlock(hashParam(value))
    const isYetToCome =
      block && block.number > head.number && chain.getBlock(block.number) === block
    return isYetToCome ? undefined : block
  }

  function byAny(value: unknown, backend: Backend): Block | undefined {
    if (!isPlainObject(value))
      return isWord(value) ? byHash(value, backend) : byNumber(value, backend)
    if (value.blockHash === undefined) return byNumber(value.blockNumber, backend)
    const block = byHash(value.blockHash, backend)
    if (block && value.requireCanonical && chain.getBlock(block.number) !== block) {
      throw new RpcError(CODES.notFound, `block ${block.hash} is not canonical`)
    }
    return block
  }

  function needAny(value: unknown, backend: Backend): Block {
    const block = byAny(value, backend)
    if (!block) throw new RpcError(CODES.notFound, 'unknown block')
    return block
  }

  return { heightOf, byNumber, byHash, byAny, needAny }
}
