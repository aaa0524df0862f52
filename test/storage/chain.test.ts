import { readFileSync } from 'node:fs'
import {
  createChain,
  defineReducer,
  loadChain,
  memoryStorage,
  openChain,
  saveChain,
} from 'chainfold'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { toSnapshot } from '../../src/storage/log/records.js'
import { note, thrownBy } from '../helpers/branches.js'
import { failureOf, meddledStorage, openNotes, recordsIn, storageOf } from '../helpers/storage.js'

/** Leaves a side branch, a head that has less work than an orphan, and a mempool. */
async function play(chain, pause = () => {}) {
  const first = chain.mine([note(2n ** 256n - 1n)])
  chain.mine([note(new Uint8Array([1]))])
  chain.mine([{ ...note('replaced'), from: 'alice', nonce: 0 }])
  await pause()
  chain.mine([note('aside')], { parent: first.hash })
  await pause()
  chain.reorg({ depth: 2, blocks: [[{ ...note('winner'), from: 'alice', nonce: 0 }]] })
  await pause()
  chain.submit(note('waiting'))
  return chain
}

const contentsOf = (chain) => ({
  blocks: chain.getBlocks(),
  orphans: chain.getOrphans(),
  pending: chain.getPending(),
  next: chain.mine([note('next')]).hash,
})

test('a saved chain has its orphans, head and mempool, and goes on to the same hashes', async () => {
  const chain = await play(createChain({ seed: 'mine' }))
  const copy = contentsOf(loadChain(saveChain(chain)))
  expect([copy.orphans.length, copy.pending.length]).toEqual([3, 2])
  expect(copy).toEqual(contentsOf(chain))
})

test('so does an open one, with no `close`', async () => {
  const storage = meddledStorage()
  const chain = await openChain({ storage, seed: 'mine' })
  await play(chain, chain.flush)
  await chain.flush()
  await storage.kill()
  expect(contentsOf(await openChain({ storage }))).toEqual(contentsOf(chain))
})

test('`flush` does not pass for durable what was mined after `close`', async () => {
  const chain = await openChain({ storage: memoryStorage() })
  await chain.close()
  await chain.flush()
  chain.mine()
  await expect(chain.flush()).rejects.toThrow(/was closed/)
})

test('reads text with a byte-order mark, CRLF and blank lines', async () => {
  const text = saveChain(await play(createChain()))
  expect(saveChain(loadChain(`\uFEFF${text.replaceAll('\n', ' \r\n\r\n')}`))).toBe(text)
})

test('validates blocks, even under checksums that fit', async () => {
  const entries = saveChain(await play(createChain()))
    .replace('winner', 'forger')
    .split('\n')
    .slice(1, -2)
    .map((line) => JSON.parse(line)[1])
  expect(thrownBy(() => loadChain([...toSnapshot('chain', entries)].join('\n')))).toMatchObject({
    reason: 'damaged',
    cause: { name: 'InvalidBlockError' },
  })
})

test('refuses other rules, and text that is empty or cut short', async () => {
  const text = saveChain(await play(createChain()))
  const contract = defineReducer({
    initialState: {},
    on: {
      Note() {
        throw new Error('no notes')
      },
    },
  })
  const reasonOf = (...args) => thrownBy(() => loadChain(...args)).reason
  expect(reasonOf(text, { difficulty: 5 })).toBe('mismatch')
  expect(reasonOf(text, { contract })).toBe('mismatch')
  expect(reasonOf('')).toBe('damaged')
  expect(reasonOf(text.slice(0, -30))).toBe('damaged')
})

test("a chain's storage is not taken for a store's", async () => {
  const storage = memoryStorage()
  await (await openChain({ storage })).close()
  expect(String(await failureOf(openNotes(createChain(), storage)))).toMatch(/holds a chain/)
})

test('after any moves and flushes, the log holds the mempool in its order', async () => {
  const move = fc.tuple(fc.nat(5), fc.nat(3), fc.constantFrom('flush', 'tick', 'go on'))
  const moves = fc.array(move, { maxLength: 30, size: 'max' })
  const property = fc.asyncProperty(moves, async (list) => {
    const storage = memoryStorage()
    const chain = await openChain({ storage, difficulty: 0 })
    for (const [index, [kind, size, next]] of list.entries()) {
      const { number } = chain.getLastBlock()
      const some = chain.getPending().slice(size, size + 1)
      if (kind === 0) chain.submit(note(index))
      else if (kind < 3)
        chain.submit({ ...note(index), from: `${number} ${index >> 2}`, nonce: size })
      else if (kind === 3) chain.mine(some)
      else if (kind === 4) chain.reorg({ depth: Math.min(size, number) })
      else for (const { hash } of some) chain.drop(hash)
      if (next !== 'go on') await (next === 'flush' ? chain.flush() : undefined)
    }
    await chain.close()
    const reopened = await openChain({ storage, difficulty: 0 })
    expect(reopened.getPending()).toEqual(chain.getPending())
  })
  await fc.assert(property, { seed: 1, numRuns: 150 })
})

const fixtureOf = (format) =>
  readFileSync(`test/fixtures/chain-v${format}.jsonl`, 'utf8').trim().split('\n')

test('a log of format 1 is written anew as format 2 at its first change', async () => {
  const storage = await storageOf(fixtureOf(1))
  const chain = await openChain({ storage })
  chain.submit(note('new'))
  await chain.close()
  expect(JSON.parse((await recordsIn(storage))[0])[1].format).toBe(2)
  const reopened = await openChain({ storage })
  expect(reopened.getPending()).toHaveLength(3)
  expect(contentsOf(reopened)).toEqual(contentsOf(chain))
})

test('reads a hash in the mempool of format 1 as a transaction of the mempool before', () => {
  const [a, b] = ['a', 'b'].map(note).map(createChain().submit)
  const entries = [{ seed: 0 }, { pending: [a] }, { pending: [a.hash, b] }]
  expect(loadChain([...toSnapshot('chain', entries)].join('\n')).getPending()).toEqual([a, b])
})

test('a log of format 2 opens', async () => {
  const chain = await openChain({ storage: await storageOf(fixtureOf(2)) })
  expect(chain.getPending().map(({ payload }) => payload)).toEqual(['c', 'a', 4n, 'rival'])
  expect([chain.getLastBlock().number, chain.getOrphans().length]).toEqual([2, 1])
})
