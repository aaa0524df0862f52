import { createChain, hashHeader, InvalidBlockError, proofOfWork } from 'chainfold'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { solve } from '../../src/chain/mining.js'
import { merkleRootOf } from '../../src/chain/transactions.js'
import { note, thrownBy } from '../helpers/branches.js'

const difficulty = 10
const honest = createChain({ seed: 'honest', difficulty })
for (const nonce of [1, 2, 3]) honest.mine([{ ...note(nonce), from: 'alice', nonce }])
const [genesis, first, second, third] = honest.getBlocks()

const stranger = createChain({ seed: 'stranger' })
const foreign = stranger.submit(note('foreign'))
const withActions = (block, actions) => ({ ...block, actions, merkleRoot: merkleRootOf(actions) })
const rehash = (block) => ({ ...block, hash: hashHeader(block) })
const remine = (block) => solve(block, proofOfWork())

const forgeries = [
  [
    'an altered action',
    'transaction',
    { ...second, actions: [{ ...second.actions[0], payload: 9 }] },
  ],
  ['an action without a hash', 'transaction', { ...second, actions: [note('x')] }],
  ['a swapped transaction', 'merkle-root', { ...second, actions: [foreign] }],
  ['a new Merkle root under the old hash', 'hash', withActions(second, [foreign])],
  ['a rehash without mining', 'insufficient-work', rehash(withActions(second, [foreign]))],
  ['a claim of difficulty 0', 'difficulty', rehash({ ...second, difficulty: 0 })],
  ['a claim of more difficulty', 'difficulty', remine({ ...second, difficulty: 11 })],
  ['a wrong number', 'broken-link', remine({ ...second, number: 3 })],
  ['an unknown parent', 'unknown-parent', remine({ ...second, parentHash: foreign.hash })],
  ["a time before its parent's", 'timestamp', remine({ ...second, timestamp: 11 })],
  ['a transaction twice', 'duplicate-transaction', remine(withActions(second, [foreign, foreign]))],
  [
    "an ancestor's transaction",
    'duplicate-transaction',
    remine(withActions(second, first.actions)),
  ],
  [
    'a used nonce',
    'duplicate-nonce',
    remine(withActions(second, [stranger.submit({ type: 'A', from: 'alice', nonce: 1 })])),
  ],
  ['too many actions', 'too-large', { ...second, actions: Array(100_001) }],
  ['an extra field', 'malformed', { ...second, extra: 1 }],
  ['a nonce as text', 'malformed', { ...second, nonce: String(second.nonce) }],
  ['null', 'malformed', null],
  ['a foreign genesis', 'foreign-genesis', stranger.getBlock(0)],
  ['a genesis with actions', 'merkle-root', { ...genesis, actions: [foreign] }],
]

function expectRefusal(chain, call, reason) {
  const before = [chain.getBlocks(), chain.getPending()]
  const listener = vi.fn()
  chain.subscribe(listener)
  const error = thrownBy(call)
  expect(error).toBeInstanceOf(InvalidBlockError)
  expect(error.reason).toBe(reason)
  expect([chain.getBlocks(), chain.getPending()]).toEqual(before)
  expect(listener).not.toHaveBeenCalled()
}

describe.each(forgeries)('%s', (_, reason, forged) => {
  test(`is refused by addBlock as ${reason}, even when the original is known`, () => {
    expectRefusal(honest, () => honest.addBlock(forged), reason)
  })

  test('is refused by replaceChain, which keeps none of the blocks before it', () => {
    const chain = createChain({ difficulty })
    chain.submit(first.actions[0])
    expectRefusal(chain, () => chain.replaceChain([genesis, first, forged, third]), reason)
    expect(chain.getBlock(first.hash)).toBeUndefined()
    expect(chain.replaceChain(honest.getBlocks())).toBe(true)
  })
})

test('refuses a list in which only a middle block was mined again', () => {
  const blocks = [genesis, first, remine(withActions(second, [foreign])), third]
  const fresh = createChain({ difficulty })
  expectRefusal(fresh, () => fresh.replaceChain(blocks), 'unknown-parent')
  expectRefusal(honest, () => honest.replaceChain(blocks), 'broken-link')
})

test('refuses a list that does not start at genesis', () => {
  expectRefusal(honest, () => honest.replaceChain([first, second]), 'broken-link')
})

test('refuses a block with any one field changed to anything', () => {
  const fields = fc.constantFrom(...Object.keys(second), 'miner')
  const property = fc.property(fields, fc.anything({ withBigInt: true }), (field, value) => {
    fc.pre(value !== second[field])
    expect(() => honest.addBlock({ ...second, [field]: value })).toThrow(InvalidBlockError)
  })
  fc.assert(property, { seed: 3, numRuns: 1000 })
})

test('keeps its own copy of a block', () => {
  const chain = createChain({ difficulty })
  const copy = structuredClone(first)
  chain.addBlock(copy)
  copy.actions[0].payload = 'changed'
  expect(chain.getLastBlock()).toStrictEqual(first)
})

test('does nothing for a known block, even one with more work than the head', () => {
  const chain = createChain({ difficulty })
  chain.addBlock(first)
  chain.setHead(genesis.hash)
  chain.addBlock(structuredClone(first))
  chain.addBlock(genesis)
  expect(chain.getLastBlock()).toEqual(genesis)
})

test('keeps the first seen on a tie, and the loser as an orphan', () => {
  const chain = createChain({ difficulty })
  const own = chain.mine()
  expect(chain.replaceChain([genesis, first])).toBe(false)
  expect([chain.getLastBlock(), chain.getBlock(first.hash)]).toEqual([own, first])
})

test('judges each branch by its own transactions, at any depth', () => {
  const chain = createChain({ difficulty: 0 })
  for (let number = 1; number <= 70; number++) chain.mine([note(number)])
  const blocks = chain.getBlocks()
  for (const parent of blocks) {
    for (const holder of blocks.slice(1)) {
      const mineAgain = () => chain.mine(holder.actions, { parent: parent.hash })
      if (holder.number <= parent.number) expect(mineAgain).toThrow(/already in block/)
      else expect(mineAgain().actions).toEqual(holder.actions)
    }
  }
})

test('mines valid blocks on top of the latest timestamp there is', () => {
  const chain = createChain()
  chain.mine([], { timestamp: Number.MAX_SAFE_INTEGER })
  chain.mine()
  expect(createChain().replaceChain(chain.getBlocks())).toBe(true)
})
