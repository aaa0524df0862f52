// Filecoin has no block at some heights, and asking for one of those is an error.
import { memoryStorage, openStore, stateAt } from 'chainfold'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { follow, note, notes, notesIn } from '../helpers/branches.js'

function createSkipper() {
  const all = new Map()
  let branch = []
  const source = {
    branch: () => branch,
    /** Drops `depth` blocks, and adds one after each gap. */
    grow(gaps, depth = 0) {
      branch = branch.slice(0, Math.max(1, branch.length - depth))
      for (const gap of gaps) {
        const { number = -1, hash: parentHash = '' } = branch.at(-1) ?? {}
        const hash = `block ${all.size}`
        all.set(hash, { number: number + 1 + gap, hash, parentHash, actions: [note(hash)] })
        branch.push(all.get(hash))
      }
      return source
    },
    getLastBlock: async () => branch.at(-1),
    getBlock: async (id) =>
      all.get(id) ??
      branch.find(({ number }) => number === id) ??
      Promise.reject(new Error('requested epoch was a null round')),
  }
  return source.grow([0])
}

test('applies A6 on A4, and keeps it through a restart', async () => {
  const source = createSkipper().grow([0, 0, 0, 0, 1, 0])
  const options = { source, reducers: { notes }, storage: memoryStorage() }
  const first = await openStore(options)
  await first.sync()
  await first.close()
  const store = await openStore(options)
  expect(store.getHead().number).toBe(7)
  expect(stateAt(store, { block: 6 }).notes.seen).toEqual(notesIn(source.branch().slice(0, -1)))
  expect(() => stateAt(store, { block: 5 })).toThrow(/no state for block 5/)
  await store.close()
})

test('equals a plain fold through any gaps and forks, with ranges and without', async () => {
  const short = fc.array(fc.constantFrom(0, 0, 0, 1, 2), { maxLength: 150, size: 'max' })
  const gaps = fc.tuple(fc.constantFrom(0, 1, 130), short).map((both) => both.flat())
  const moves = fc.array(fc.tuple(gaps, fc.nat(5)), { minLength: 1, maxLength: 6 })
  const property = fc.asyncProperty(
    moves,
    fc.boolean(),
    fc.nat(3),
    async (steps, hasRanges, fromBlock) => {
      const source = createSkipper()
      const between = (from, to) =>
        source.branch().filter(({ number }) => number >= from && number <= to)
      if (hasRanges) source.getRange = async (from, to) => between(from, to)
      const { sync, seen } = follow(source, { finality: 150, fromBlock })
      for (const [added, depth] of steps) {
        source.grow(added, Math.min(depth, added.length, source.branch().length - 1))
        await sync()
        expect(seen()).toEqual(notesIn(between(fromBlock, Infinity)))
      }
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 300 })
})
