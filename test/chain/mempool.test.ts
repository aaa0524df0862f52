import { createChain } from 'chainfold'
import { expect, test } from 'vitest'
import { note } from '../helpers/branches.js'

const sent = (payload, nonce = 0) => ({ ...note(payload), from: 'alice', nonce })

test('is drained by mine(), and left alone by mine([])', () => {
  const chain = createChain()
  const pending = [chain.submit(note('x')), chain.submit(note('y'))]
  expect(chain.mine([]).actions).toEqual([])
  expect(chain.getPending()).toEqual(pending)
  expect(chain.mine().actions).toEqual(pending)
  expect(chain.getPending()).toEqual([])
})

test('gets orphaned transactions back, oldest first and ahead of the rest', () => {
  const chain = createChain()
  const mined = [chain.mine([note('a'), note('b')]), chain.mine([note('c')])]
  const later = chain.submit(note('d'))
  chain.reorg({ depth: 2 })
  expect(chain.mine().actions).toEqual([...mined.flatMap((block) => block.actions), later])
})

test('does not get back what the new branch holds or replaces', () => {
  const chain = createChain()
  const [moved, , dropped] = chain.mine([note('moved'), sent('replaced'), note('dropped')]).actions
  const { applied } = chain.reorg({ depth: 1, blocks: [[sent('rival')], [moved]] })
  expect(applied[1].actions).toEqual([moved])
  expect(chain.getPending()).toEqual([dropped])
})

test('keeps the newer of two transactions with one from and nonce', () => {
  const chain = createChain()
  chain.submit(sent('old'))
  const pending = [chain.submit(sent('next', 1)), chain.submit(sent('new'))]
  expect(chain.getPending()).toEqual(pending)
})

test('keeps its order when a pending transaction is submitted again', () => {
  const chain = createChain()
  const pending = [chain.submit(note('x')), chain.submit(note('y'))]
  expect(chain.submit(pending[0])).toEqual(pending[0])
  expect(chain.getPending()).toEqual(pending)
})

test('refuses what the branch already holds', () => {
  const chain = createChain()
  const [transaction] = chain.mine([sent('x')]).actions
  expect(() => chain.submit(transaction)).toThrow(/already in block 1/)
  expect(() => chain.submit(sent('y'))).toThrow(/"alice" has already used nonce 0 in block 1/)
  expect(() => chain.mine([sent('y', 1), sent('z', 1)])).toThrow(/nonce 1 in this block/)
})

test('gives a side branch only what it lacks, and holds on until that branch wins', () => {
  const chain = createChain()
  const parent = chain.getLastBlock().hash
  chain.mine()
  chain.mine()
  const transaction = chain.submit(note('x'))
  const first = chain.mine(undefined, { parent })
  const second = chain.mine(undefined, { parent: first.hash })
  expect([first.actions, second.actions]).toEqual([[transaction], []])
  expect(chain.getPending()).toEqual([transaction])
  chain.mine([], { parent: second.hash })
  expect(chain.getPending()).toEqual([])
})

test('leaves for the next block what does not fit in this one', () => {
  const chain = createChain()
  for (const letter of 'abc') chain.submit(note(letter.repeat(6_000_000)))
  expect([chain.mine().actions.length, chain.mine().actions.length]).toEqual([2, 1])
})
