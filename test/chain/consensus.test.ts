import { createChain, proofOfWork } from 'chainfold'
import { expect, test } from 'vitest'

const retargeting = (seed) =>
  createChain({ seed, consensus: proofOfWork({ difficulty: 2, blockTime: 10, retargetEvery: 2 }) })

const mineEvery = (chain, seconds, count) =>
  Array.from({ length: count }, () =>
    chain.mine([], { timestamp: chain.getLastBlock().timestamp + seconds }),
  ).map((block) => block.difficulty)

test('raises the difficulty for fast blocks, holds it on time, and lowers it down to 0', () => {
  expect(mineEvery(retargeting(), 1, 7)).toEqual([2, 2, 3, 3, 4, 4, 5])
  expect(mineEvery(retargeting(), 10, 7)).toEqual([2, 2, 2, 2, 2, 2, 2])
  expect(mineEvery(retargeting(), 99, 7)).toEqual([2, 2, 1, 1, 0, 0, 0])
})

test('validates each block against its own ancestors, and prefers work to length', () => {
  const [fast, slow] = [retargeting('fast'), retargeting('slow')]
  mineEvery(fast, 1, 5)
  mineEvery(slow, 99, 12)
  expect(fast.replaceChain(slow.getBlocks())).toBe(false)
  expect(slow.replaceChain(fast.getBlocks())).toBe(true)
  expect(slow.getBlocks()).toEqual(fast.getBlocks())
  expect(retargeting().replaceChain(fast.getBlocks())).toBe(true)
})

test('lets one block of work 4 beat three of work 1, under rules of your own', () => {
  const anyDifficulty = {
    ...proofOfWork(),
    rules: 'any difficulty',
    prepare: ({ parent }, { miner }) => ({
      timestamp: parent.timestamp,
      difficulty: miner === 'strong' ? 2 : 0,
      miner,
    }),
    verify() {},
  }
  const [weak, strong] = [1, 2].map((seed) => createChain({ seed, consensus: anyDifficulty }))
  for (let count = 0; count < 3; count++) weak.mine()
  const heavy = strong.mine([], { miner: 'strong' })
  weak.addBlock(heavy)
  expect(weak.getLastBlock()).toEqual(heavy)
})
