import { createChain, eventEmitterMiddleware, UsageError } from 'chainfold'
import mitt from 'mitt'
import { expect, test, vi } from 'vitest'
import { follow, note, thrownBy } from '../helpers/branches.js'

function listening(options = {}, inner = []) {
  const chain = createChain()
  const events = mitt()
  const middleware = [eventEmitterMiddleware(events), ...inner]
  return { chain, events, ...follow(chain, { middleware, ...options }) }
}

test('emits a reorg in order, after the commit, with the patches of each block', () => {
  const { chain, events, seen } = listening({ finality: 2 })
  const old = [chain.mine([note('a')]), chain.mine([note('b')])]
  const heard = []
  events.on('*', (type, { block, patches, ...change }) => {
    expect(seen()).toEqual(['c'])
    heard.push(
      block ? [type, block, patches.map(({ op, value }) => `${op} ${value}`)] : [type, change],
    )
  })
  const change = chain.reorg({ depth: 2, blocks: [[note('c')], [], []] })
  expect(heard).toEqual([
    ['blockReverted', old[1], ['add b']],
    ['blockReverted', old[0], ['add a']],
    ['blockApplied', change.applied[0], ['add c']],
    ['blockApplied', change.applied[1], []],
    ['blockApplied', change.applied[2], []],
    ['reorg', change],
    ['blockFinalized', change.applied[0], ['add c']],
  ])
})

test('finalizes each block once, with patches that nobody asked for before', () => {
  const { chain, events } = listening({ finality: 2 })
  const finalized = []
  events.on('blockFinalized', ({ block, patches }) =>
    finalized.push([block.number, patches.length]),
  )
  for (let count = 0; count < 3; count++) chain.mine([note(count)])
  chain.reorg({ depth: 2, blocks: [[]] })
  chain.mine([])
  expect(finalized).toEqual([
    [0, 0],
    [1, 1],
  ])
})

test('goes on past a handler that throws, and loses no error', () => {
  const { chain, events } = listening()
  const failure = new Error('boom')
  const later = vi.fn()
  chain.mine()
  events.on('blockReverted', () => {
    throw failure
  })
  for (const type of ['blockReverted', 'blockApplied', 'reorg']) events.on(type, later)
  expect(thrownBy(() => chain.reorg({ depth: 1, blocks: [[]] }))).toBe(failure)
  expect(later).toHaveBeenCalledTimes(3)
})

test.each([
  ['before', 0],
  ['after', 1],
])('announces only a commit when a later middleware throws %s it', (moment, announced) => {
  const throwing = () => (next) => (action) => {
    if (moment === 'after') next(action)
    throw new Error('boom')
  }
  const onError = vi.fn()
  const { chain, events } = listening({ onError, fromBlock: 1 }, [throwing])
  const applied = vi.fn()
  events.on('blockApplied', applied)
  chain.mine()
  expect([applied.mock.calls.length, onError.mock.calls.length]).toEqual([announced, 1])
})

test('refuses anything but a mitt emitter', () => {
  for (const emitter of [undefined, mitt, { emit() {} }]) {
    expect(() => eventEmitterMiddleware(emitter)).toThrow(UsageError)
  }
})
