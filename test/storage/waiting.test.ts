import {
  createChain,
  effectsMiddleware,
  memoryStorage,
  observeStatus,
  openChain,
  openStore,
} from 'chainfold'
import { expect, test, vi } from 'vitest'
import { fakeTimers, followNode, grown, isLogs, rpcError, tap } from '../helpers/ethereum.js'

const count = (state = 0, { type }) => state + Number(type === 'Ping')
const PING = [{ type: 'Ping' }]

/** A storage whose writes wait while it is held. */
function holdable() {
  const inner = memoryStorage()
  let gate
  const storage = {
    writes: 0,
    hold() {
      gate = new Promise((resolve) => Object.assign(storage, { letGo: resolve }))
    },
    async open() {
      const log = await inner.open()
      const gated =
        (write) =>
        async (...args) => {
          storage.writes++
          await gate
          return write(...args)
        }
      return { ...log, append: gated(log.append), replace: gated(log.replace) }
    },
  }
  return storage
}

test.each([
  ['a chain', (chain) => chain],
  ['another source', (chain) => ({ ...chain })],
])('a save that never returns shows in the status, and then fails, on %s', async (_, sourceOf) => {
  fakeTimers()
  const [chain, storage, errors, phases] = [createChain(), holdable(), [], []]
  const options = { source: sourceOf(chain), reducers: { count }, storage }
  const store = await openStore({ ...options, onError: (error) => errors.push(error) })
  store.start()
  await vi.advanceTimersByTimeAsync(100)
  observeStatus(store).subscribe(({ phase }) => phases.push(phase))
  storage.hold()
  const writes = storage.writes
  chain.mine(PING)

  await vi.advanceTimersByTimeAsync(9000)
  expect(phases.at(-1)).toBe('failed')
  expect(store.getStatus().lastError.message).toMatch(
    /has taken over 5 s, so what is stored is behind/,
  )
  await vi.advanceTimersByTimeAsync(130_000)
  expect(errors[0]).toMatchObject({
    reason: 'failed',
    message: expect.stringMatching(/not answered for 60 s/),
  })
  expect(storage.writes).toBe(writes + 1)

  storage.letGo()
  await vi.advanceTimersByTimeAsync(2000)
  chain.mine(PING)
  await store.sync()
  expect(phases.at(-1)).toBe('synced')
  await store.close()
  const again = await openStore({ ...options, source: { ...chain } })
  expect(again.getState().count).toBe(2)
})

test('a slow sink is behind, but does not fail', async () => {
  fakeTimers()
  const source = createChain()
  const sink = ({ reset }) => reset || new Promise((resume) => setTimeout(resume, 100_000))
  const store = await openStore({ source, reducers: { count }, storage: memoryStorage(), sink })
  const flushed = store.flush()
  await vi.advanceTimersByTimeAsync(90_000)
  expect(store.getStatus()).toMatchObject({ phase: 'syncing', lastError: { reason: 'failed' } })
  await vi.advanceTimersByTimeAsync(20_000)
  await flushed
  expect(store.getStatus()).toMatchObject({ phase: 'synced', lastError: undefined })
})

test('a store and a chain can be closed while a save never returns', async () => {
  fakeTimers()
  const [one, other] = [holdable(), holdable()]
  const chain = await openChain({ storage: one, onError() {} })
  const store = await openStore({
    source: chain,
    reducers: { count },
    storage: other,
    onError() {},
  })
  one.hold()
  other.hold()
  chain.mine(PING)
  const closed = Promise.allSettled([store.close(), chain.close()])
  await vi.advanceTimersByTimeAsync(200_000)
  expect((await closed).map(({ reason }) => reason.name)).toEqual(['StorageError', 'StorageError'])
  expect(vi.getTimerCount()).toBe(0)
})

test.each(['getIdentity', 'getLastBlock', 'getBlock', 'an effect'])(
  'closing ends the retries of %s',
  async (what) => {
    fakeTimers()
    const chain = createChain()
    chain.mine()
    const fail = vi.fn(() => Promise.reject(new Error('down')))
    const middleware = [effectsMiddleware([{ name: 'mail', type: 'Ping', run: fail }])]
    const source = { ...chain, [what]: fail }
    const store = await openStore({
      source,
      reducers: { count },
      storage: memoryStorage(),
      middleware,
    })
    store.start()
    await vi.advanceTimersByTimeAsync(10)
    chain.mine(PING)
    await vi.advanceTimersByTimeAsync(10)
    await store.close()
    await vi.advanceTimersByTimeAsync(0)
    expect([fail.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0])
  },
)

test('closing a store ends the requests for its range', async () => {
  const node = tap(grown(3000, (number) => number % 10 === 0).provider, (request, next) => {
    if (!isLogs(request) || !request.params[0].fromBlock) return next()
    store.close()
    return Promise.reject(rpcError(-32000))
  })
  const { store } = followNode(node, { concurrency: 1 }, { finality: 0 })
  await store.sync()
  await new Promise((resume) => setTimeout(resume, 50))
  expect(node.ranges()).toHaveLength(1)
})
