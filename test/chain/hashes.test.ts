import { createHash } from 'node:crypto'
import { createChain, proofOfWork } from 'chainfold'
import { expect, test } from 'vitest'
import { hashText } from '../../src/core/hashText.js'
import { note } from '../helpers/branches.js'
import { PINNED_HASHES, pinnedStory } from '../helpers/pinned.js'

const sha256 = (text) => `0x${createHash('sha256').update(text).digest('hex')}`

test('gives the pinned hashes for seed 7', () => {
  expect(pinnedStory(createChain)).toEqual(PINNED_HASHES)
})

test('hashes as the docs say, by another SHA-256', () => {
  const block = createChain().mine([note('a'), note('b'), note('c')], { miner: 'm' })
  const [a, b, c] = block.actions.map(({ hash }) => hash)
  const salt = a.slice(-24)
  expect(a).toBe(sha256(`${salt}{"payload":"a","type":"Note"}`).slice(0, 42) + salt)
  expect(block.merkleRoot).toBe(sha256(sha256(a + b) + c))
  const header = [1, block.parentHash, 12, 4, block.merkleRoot, block.salt, 'm', block.nonce]
  expect(block.hash).toBe(sha256(JSON.stringify(header)))
})

test.each(['a', 'é', '€', '😀'])(
  'hashes text made of %s, short or long, in any order',
  (letter) => {
    for (const length of [1025, 0, 1024, 1, 3073, 512, 1023, 513, 40]) {
      const text = letter.repeat(length)
      expect(hashText(text)).toBe(sha256(text))
    }
  },
)

test.each([0, 1, 7, 8, 13])('finds a hash with %i leading zero bits', (difficulty) => {
  const chain = createChain({ difficulty })
  for (let count = 0; count < 5; count++) {
    expect(BigInt(chain.mine().hash) >> BigInt(256 - difficulty)).toBe(0n)
  }
})

test('shares a genesis between seeds, and not between rules', () => {
  const genesis = (options) => createChain(options).getLastBlock().hash
  expect(genesis({ seed: 'other' })).toBe(genesis())
  expect(genesis({ consensus: proofOfWork() })).toBe(genesis())
  expect(genesis({ difficulty: 5 })).not.toBe(genesis())
})

test('makes two transactions of one literal, on one chain or on two', () => {
  const [a, b] = [createChain({ seed: 1 }), createChain({ seed: 2 })]
  const hashes = [a, a, b].map((chain) => chain.submit(note('x')).hash)
  expect(new Set(hashes).size).toBe(3)
})

test('makes two different empty blocks on one parent', () => {
  const chain = createChain({ difficulty: 0 })
  const parent = chain.getLastBlock().hash
  expect(chain.mine([], { parent }).hash).not.toBe(chain.mine([], { parent }).hash)
})

test('repeats no hash after loading the blocks of a chain with the same seed', () => {
  const [original, copy] = [createChain(), createChain()]
  const empty = original.mine([])
  const full = original.mine([note('x')])
  copy.replaceChain(original.getBlocks())
  expect(copy.mine([], { parent: empty.parentHash }).hash).not.toBe(empty.hash)
  expect(copy.mine([note('x')]).actions[0].hash).not.toBe(full.actions[0].hash)
})

test('lets no refused call change later hashes', () => {
  const chain = createChain()
  const bad = note(Number.NaN)
  expect(() => chain.mine([note('x'), bad])).toThrow()
  expect(() => chain.reorg({ depth: 0, blocks: [[note('x')], [bad]] })).toThrow()
  expect(chain.mine([note('x')])).toEqual(createChain().mine([note('x')]))
})
