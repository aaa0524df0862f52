import { createChain, SourceError, UsageError } from 'chainfold'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { createRemote, follow, note } from '../helpers/branches.js'

beforeEach(() => vi.useFakeTimers())
afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})
const pass = (ms) => vi.advanceTimersByTimeAsync(ms)

function subscribable() {
  const listeners = new Set()
  const remote = createRemote()
  remote.subscribe = vi.fn((listener) => {
    listeners.add(listener)
    return () => listeners.delete(listener)
  })
  const announce = () => {
    for (const listener of listeners) listener()
  }
  return { remote, listeners, announce }
}

test('polls until it is stopped, and can start again', async () => {
  const remote = createRemote().grow('A1')
  const { store, seen } = follow(remote)
  store.start()
  store.start()
  await pass(0)
  remote.grow('A2')
  await pass(999)
  expect(seen()).toEqual(['A1'])
  await pass(1)
  expect(seen()).toEqual(['A1', 'A2'])

  store.stop()
  remote.grow('A3')
  await pass(0)
  expect([vi.getTimerCount(), store.getStatus().phase]).toEqual([0, 'idle'])
  store.start()
  await pass(0)
  expect(seen()).toEqual(['A1', 'A2', 'A3'])
})

test('syncs on a notification, and polls slowly in case one is lost', async () => {
  const { remote, listeners, announce } = subscribable()
  const { store, seen } = follow(remote)
  store.start()
  await pass(0)
  remote.grow('A1')
  announce()
  await pass(0)
  remote.grow('A2')
  await pass(29_000)
  expect(seen()).toEqual(['A1'])
  await pass(1000)
  expect(seen()).toEqual(['A1', 'A2'])
  store.close()
  expect(listeners.size).toBe(0)
})

test('does not miss a notification that comes during a catch-up', async () => {
  const { remote, announce } = subscribable()
  const { store, seen } = follow(remote)
  const unsubscribe = store.subscribe(() => {
    unsubscribe()
    remote.grow('A1')
    announce()
  })
  store.start()
  await pass(0)
  expect(seen()).toEqual(['A1'])
})

test('outlives an outage: it reports each failure and keeps trying', async () => {
  const { remote } = subscribable()
  const { getLastBlock } = remote
  const errors = []
  const { store, seen } = follow(remote, { onError: (error) => errors.push(error) })
  remote.getLastBlock = () => Promise.reject(new Error('connection refused'))
  store.start()
  await pass(2500)
  expect(errors).toEqual(Array(3).fill(expect.any(SourceError)))
  expect(store.getStatus()).toMatchObject({ phase: 'failed', lastError: errors[2] })

  remote.grow('A1').getLastBlock = getLastBlock
  await pass(500)
  expect(seen()).toEqual(['A1'])
  expect(store.getStatus()).toMatchObject({ phase: 'synced', lastError: errors[2] })
})

test('logs errors when there is no onError, and polls until it can subscribe', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  const { remote, listeners } = subscribable()
  remote.subscribe.mockImplementationOnce(() => {
    throw new Error('socket closed')
  })
  const { store, seen } = follow(remote.grow('A1'))
  store.start()
  await pass(0)
  expect([seen(), listeners.size]).toEqual([['A1'], 0])
  expect(logged.mock.calls).toEqual([[expect.any(SourceError)]])
  await pass(1000)
  expect(listeners.size).toBe(1)
})

test('commits nothing after stop, and is not held up by a request that hangs', async () => {
  const remote = createRemote().grow('A1')
  let answer
  const late = new Promise((resolve) => {
    answer = resolve
  })
  remote.getLastBlock = vi.fn(remote.getLastBlock).mockReturnValueOnce(late)
  const { store, log } = follow(remote)
  store.start()
  await pass(0)
  store.stop()
  await store.sync()
  answer(remote.branch()[0])
  await pass(0)
  expect(log).toEqual(['+A0', '+A1'])
  expect(store.getStatus().sourceHead.hash).toBe('A1')
})

test('ends a sync and its retries on close, and refuses more work', async () => {
  const getLastBlock = vi.fn(() => null)
  const { store } = follow({ getLastBlock, getBlock() {} }, { retry: { delayMs: 60_000 } })
  const syncing = store.sync()
  await pass(0)
  store.close()
  store.close()
  await syncing
  await pass(0)
  expect([vi.getTimerCount(), getLastBlock.mock.calls.length]).toEqual([0, 1])
  expect(store.getStatus().phase).toBe('closed')
  await expect(store.sync()).rejects.toThrow(UsageError)
  expect(store.start).toThrow(/closed/)
})

test('pauses on a chain, and catches up synchronously', async () => {
  const chain = createChain()
  const { store, seen } = follow(chain)
  store.stop()
  chain.mine([note(1)])
  expect(seen()).toEqual([])
  await store.sync()
  chain.mine([note(2)])
  expect(seen()).toEqual([1])
  store.start()
  expect(seen()).toEqual([1, 2])
  store.close()
  chain.mine([note(3)])
  expect([seen(), vi.getTimerCount()]).toEqual([[1, 2], 0])
})
