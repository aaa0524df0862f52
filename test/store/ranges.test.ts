import { defineReducer, ReorgTooDeepError, SourceError } from 'chainfold'
import { expect, test, vi } from 'vitest'
import { createRemote, follow, notesIn } from '../helpers/branches.js'

function sparseRemote(tip) {
  const remote = createRemote({ hasNote: (number) => number % 7 === 0 }).grow(tip)
  remote.getBlock = vi.fn(remote.getBlock)
  remote.getRange = vi.fn(async (from, to) =>
    remote
      .branch()
      .slice(from, to + 1)
      .filter((block) => block.actions.length > 0),
  )
  return remote
}

test('reads final history in ranges with no gap or overlap, and the window by block', async () => {
  const remote = sparseRemote('A5000')
  const { sync, seen } = follow(remote, { finality: 10 })
  await sync()
  expect(seen()).toEqual(notesIn(remote.branch()))
  expect(remote.getRange.mock.calls).toEqual([
    [0, 999],
    [1000, 2999],
    [3000, 4990],
  ])
  expect(remote.getBlock.mock.calls.length).toBeLessThan(20)

  remote.grow('B5001', 'A4990')
  await sync()
  expect(seen()).toEqual(notesIn(remote.branch()))
  remote.grow('C5002', 'A4989')
  await expect(sync()).rejects.toThrow(ReorgTooDeepError)
})

test('asks for fewer blocks at a time where they are full', async () => {
  const remote = sparseRemote('A1500')
  for (const block of remote.branch()) block.actions = Array(100).fill({ type: 'Other' })
  await follow(remote, { finality: 0 }).sync()
  expect(remote.getRange.mock.calls.slice(0, 2)).toEqual([
    [0, 999],
    [1000, 1199],
  ])
})

test('first undoes a fork that happened during a long absence', async () => {
  const remote = sparseRemote('A15')
  const { sync, seen } = follow(remote, { finality: 10 })
  await sync()
  remote.grow('B900', 'A12')
  await sync()
  expect(seen()).toEqual(notesIn(remote.branch()))
})

test('commits nothing of a range whose branch changed while it was read', async () => {
  const remote = sparseRemote('A100')
  const getRange = remote.getRange.getMockImplementation()
  remote.getRange.mockImplementationOnce(async (from, to) => {
    const stale = await getRange(from, to)
    remote.grow('B101', 'A20')
    return stale
  })
  const { sync, seen } = follow(remote, { finality: 10 })
  await sync()
  expect(seen()).toEqual(notesIn(remote.branch()))
})

test('uses no ranges when a reducer has onBlock', async () => {
  const remote = sparseRemote('A300')
  const count = defineReducer({ initialState: { blocks: 0 }, onBlock: (state) => state.blocks++ })
  const { store } = follow(remote, { finality: 10, reducers: { count } })
  await store.sync()
  expect(store.getState().count.blocks).toBe(301)
  expect(remote.getRange).not.toHaveBeenCalled()
})

test.each([
  ['out of order', (blocks) => blocks.toReversed()],
  ['repeated', (blocks) => [blocks[0], ...blocks]],
  ['past its end', (blocks) => [...blocks, { ...blocks[0], number: 95 }]],
  ['unlinked', (blocks) => [blocks[0], { ...blocks[1], number: 8 }]],
  ['not a list', () => ({})],
])('refuses a range that is %s', async (_, spoil) => {
  const remote = sparseRemote('A100')
  const spoilt = spoil(await remote.getRange(0, 90))
  const getRange = async () => spoilt
  const { store } = follow({ ...remote, getRange }, { finality: 10 })
  await expect(store.sync()).rejects.toThrow(SourceError)
  expect(store.getHead()).toBeUndefined()
})

test('shrinks ranges until a source with a cap answers', async () => {
  const remote = sparseRemote('A3000')
  const getRange = (from, to) =>
    to - from < 100 ? remote.getRange(from, to) : Promise.reject('cap')
  const { sync, seen } = follow({ ...remote, getRange }, { finality: 10 })
  await sync()
  expect(seen()).toEqual(notesIn(remote.branch()))
  expect(remote.getRange.mock.calls.length).toBeLessThan(70)
})

test('gives up when even the smallest range fails', async () => {
  const getRange = vi.fn(() => Promise.reject('down'))
  const { sync } = follow({ ...sparseRemote('A3000'), getRange }, { retry: { attempts: 1 } })
  await expect(sync()).rejects.toThrow(SourceError)
  expect(getRange.mock.calls.map(([, to]) => to + 1)).toEqual([
    1000, 500, 200, 100, 50, 20, 10, 5, 2, 1,
  ])
})
