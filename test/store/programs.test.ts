import { readFileSync } from 'node:fs'
import * as chainfold from 'chainfold'
import { expect, test } from 'vitest'
import { digestOfCollections } from '../helpers/collectionPrograms.js'
import { digestOf, runModel, runProgram, spell } from '../helpers/programs.js'
import { plain, replay, stage } from '../helpers/staging.js'

// For each seed from 0, `digestOf(runProgram(seed, release).patches)` with that release's build.
const released = readFileSync('test/fixtures/patches-1d0f53a.txt', 'utf8').trim().split(/\s/)

// These replace or remove a whole table whose rows were just edited. A row is copied once a block,
// so the steps between two versions of a table, or the order of an old row's keys, can differ.
const SAME_IN_EFFECT = [120, 351, 422, 818]

test('gives random programs the states of plain data, and the patches of the release', () => {
  expect(released).toHaveLength(1000)
  for (const [seed, digest] of released.entries()) {
    const { states, seen, patches } = runProgram(seed, chainfold)
    // Spelt only now, so a later block that changed an earlier state would show.
    const spelt = states.slice(1).map(({ app }) => spell(app))
    expect({ states: spelt, seen }, `seed ${seed}`).toEqual(runModel(seed))
    expect(replay(states[0], patches), `seed ${seed}`).toEqual(plain(states.at(-1)))
    if (SAME_IN_EFFECT.includes(seed)) continue
    expect(digestOf(patches), `the patches of seed ${seed}`).toBe(digest)
  }
})

test('gives programs that keep to the top tables the order of patches of the release', () => {
  // The same, with `runProgram(seed, release, true)`.
  const digests = readFileSync('test/fixtures/patches-2b38ab9.txt', 'utf8').trim().split(/\s/)
  const ours = digests.map((_, seed) => digestOf(runProgram(seed, chainfold, true).patches))
  expect(ours).toEqual(digests)
  expect(ours.filter((digest, seed) => digest !== released[seed]).length).toBeGreaterThan(100)
})

test.each([
  ['nothing else', () => {}, 'b.1 a.1 b.2 a.2'],
  ['a number', (state) => state.n, 'b.1 a.1 b.2 a.2'],
  ['an object', (state) => state.object, 'b.1 a.1 a.2 b.2'],
  ['a missing key', (state) => state.missing, 'b.1 a.1 a.2 b.2'],
  ['an inherited key', (state) => state.constructor, 'b.1 a.1 a.2 b.2'],
  ['its keys', Object.keys, 'b.1 a.1 a.2 b.2'],
  ['whether it has a key', (state) => 'n' in state, 'b.1 a.1 a.2 b.2'],
  ['and writes a number', (state) => state.n++, 'b.1 a.1 a.2 b.2 n'],
])("orders the patches of tables when a handler reads %s of the slice's", (_, touch, order) => {
  const { table } = chainfold
  const patches = stage({ a: table(), b: table(), n: 0, object: {} }).mine((state) => {
    state.b.set(1, 0)
    state.a.set(1, 0)
    touch(state)
    state.b.set(2, 0)
    state.a.set(2, 0)
  })
  expect(patches.map(({ path }) => path.slice(1).join('.')).join(' ')).toBe(order)
})

test('gives programs on Sets and Maps of objects the states and patches of the release', () => {
  const digests = readFileSync('test/fixtures/collections-2b38ab9.txt', 'utf8').trim().split(/\s/)
  expect(digests.map((_, seed) => digestOfCollections(seed, chainfold))).toEqual(digests)
  expect(digests).toHaveLength(300)
})
