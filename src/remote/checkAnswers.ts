// Checks on what a source answers. An answer that fails one counts as none.

import { isCount, isObject, mustBe } from '../core/checks.js'
import { SourceError } from '../core/errors.js'
import type { SourceBlock } from '../core/types.js'

export function need(ok: boolean, name: string, expected: string, value: unknown): asserts ok {
  if (!ok) throw new SourceError(mustBe(name, expected, value))
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''

export function readBlock(answer: unknown): SourceBlock {
  need(isObject(answer), 'a block', 'an object', answer)
  const { number, hash, parentHash, actions } = answer
  need(isCount(number), "a block's number", 'a whole number (not a bigint or a string)', number)
  need(isText(hash), "a block's hash", 'a non-empty string', hash)
  // A first block has no parent to name.
  const hasParent = isText(parentHash) && parentHash !== hash
  need(hasParent || number === 0, "a block's parentHash", "its parent's hash", parentHash)
  need(Array.isArray(actions), "a block's actions", 'an array', actions)
  const bad = actions.findIndex((action) => !isText(action?.type))
  need(bad === -1, 'each action', 'an object with a type', actions[bad])
  return answer as unknown as SourceBlock
}

export function readBlockAt(answer: unknown, number: number): SourceBlock {
  const block = readBlock(answer)
  need(block.number === number, 'its number', String(number), block.number)
  return block
}

export function readRange(answer: unknown, from: number, to: number): SourceBlock[] {
  need(Array.isArray(answer), 'a range', 'an array of blocks', answer)
  let previous: SourceBlock | undefined
  return Array.from(answer, (item) => {
    const block = readBlock(item)
    const { number, parentHash } = block
    const lowest = previous ? previous.number + 1 : from
    need(number >= lowest && number <= to, 'its blocks', 'in range and oldest first', number)
    const isLinked = number !== lowest || !previous || parentHash === previous.hash
    need(isLinked, `the parentHash of block ${number}`, 'the hash before it', parentHash)
    previous = block
    return block
  })
}
