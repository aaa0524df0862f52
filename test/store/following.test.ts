import { createChain, createStore, ReorgTooDeepError, SourceError } from 'chainfold'
import { describe, expect, test, vi } from 'vitest'
import { createRemote, follow, note, notesIn } from '../helpers/branches.js'

async function syncedAt(tip, options, remote = createRemote()) {
  const following = follow(remote.grow(tip), options)
  await following.sync()
  return { remote, ...following }
}

describe('a moving head', () => {
  test('does nothing before sync', async () => {
    const getLastBlock = vi.fn()
    const { store } = follow({ getLastBlock, getBlock() {} })
    await new Promise(setImmediate)
    expect(getLastBlock).not.toHaveBeenCalled()
    expect(store.getStatus()).toEqual({ phase: 'idle' })
  })

  test('undoes a tip replaced at the same height, in one commit', async () => {
    const { remote, store, sync, seen } = await syncedAt('A2')
    const states = []
    store.subscribe(() => states.push([store.getHead(), seen()]))
    remote.grow('B2', 'A1')
    expect(await sync()).toBe('-A2 +B2 reorg')
    expect(states).toEqual([[{ number: 2, hash: 'B2' }, ['A1', 'B2']]])
  })

  test('follows a shorter branch, and keeps following', async () => {
    const { remote, sync, seen } = await syncedAt('A5')
    remote.grow('B3', 'A2')
    expect(await sync()).toBe('-A5 -A4 -A3 +B3 reorg')
    remote.grow('B4')
    expect(await sync()).toBe('+B4')
    expect(seen()).toEqual(['A1', 'A2', 'B3', 'B4'])
  })

  test('fills a gap without calling it a reorg', async () => {
    const { remote, sync } = await syncedAt('A9')
    remote.grow('A11')
    expect(await sync()).toBe('+A10 +A11')
    expect(await sync()).toBe('')
  })

  test('finds a fork that was never announced', async () => {
    const { remote, sync } = await syncedAt('A9')
    remote.grow('B10', 'A8')
    expect(await sync()).toBe('-A9 +B9 +B10 reorg')
  })

  test('follows a rewind when told to', async () => {
    const { remote, sync } = await syncedAt('A5', { onRewind: 'follow' })
    remote.setHead('A3')
    expect(await sync()).toBe('-A5 -A4 reorg')
  })

  test('otherwise waits out a rewind until a new block arrives', async () => {
    const { remote, store, sync } = await syncedAt('A5')
    remote.setHead('A3')
    expect(await sync()).toBe('')
    expect(store.getStatus()).toEqual({
      phase: 'waiting',
      head: { number: 5, hash: 'A5' },
      sourceHead: { number: 3, hash: 'A3' },
    })
    remote.grow('B4')
    expect(await sync()).toBe('-A5 -A4 +B4 reorg')
  })

  test('can wait out a rewind on a chain too', () => {
    const chain = createChain()
    const { seen } = follow(chain, { onRewind: 'wait' })
    chain.mine([note('x')])
    chain.reorg({ depth: 1, blocks: [] })
    expect(seen()).toEqual(['x'])
    chain.mine([note('y')])
    expect(seen()).toEqual(['y'])
  })

  test('ignores a source that lags by more than finality', async () => {
    const { remote, sync } = await syncedAt('A100', { finality: 10 })
    remote.setHead('A40')
    expect(await sync()).toBe('')
    remote.grow('A101', 'A100')
    expect(await sync()).toBe('+A101')
  })

  test('keeps the very same state through a reorg of empty blocks', async () => {
    const { remote, store, sync } = await syncedAt(
      'A5',
      {},
      createRemote({ hasNote: (n) => n < 4 }),
    )
    const before = store.getState()
    remote.grow('B5', 'A3')
    expect(await sync()).toBe('-A5 -A4 +B4 +B5 reorg')
    expect(store.getState()).toBe(before)
    expect(store.getHead().hash).toBe('B5')
  })
})

describe('fromBlock', () => {
  test.each(['A4', 'A2', 'A0'])('starts over when the fork is on %s', async (parent) => {
    const { remote, sync, seen } = await syncedAt('A6', { fromBlock: 5 })
    remote.grow('B7', parent)
    expect(await sync()).toBe('-A6 -A5 +B5 +B6 +B7 reorg')
    expect(seen()).toEqual(['B5', 'B6', 'B7'])
  })

  test('has no head while the winning branch ends before it', async () => {
    const { remote, store, sync, seen } = await syncedAt('A6', { fromBlock: 5 })
    remote.grow('B4', 'A3')
    expect(await sync()).toBe('-A6 -A5 reorg')
    expect([store.getHead(), seen()]).toEqual([undefined, []])
    remote.grow('B5')
    expect(await sync()).toBe('+B5')
  })

  test('waits for a block that does not exist yet', () => {
    const chain = createChain()
    const { store, seen } = follow(chain, { fromBlock: 2 })
    chain.mine([note(1)])
    expect(store.getStatus()).toMatchObject({ head: undefined, phase: 'waiting' })
    chain.mine([note(2)])
    expect(seen()).toEqual([2])
  })

  test('counts back from the first head, once', async () => {
    const { remote, sync, seen } = await syncedAt('A9', { fromBlock: -2 })
    remote.grow('B12', 'A1')
    await sync()
    expect(seen()).toEqual(['B7', 'B8', 'B9', 'B10', 'B11', 'B12'])
    expect((await syncedAt('A2', { fromBlock: -50 })).log).toEqual(['+A0', '+A1', '+A2'])
  })
})

describe('finality', () => {
  test.each([
    [10, 3],
    [10, 4],
    [4, 4],
  ])('4 at height %i allows depth %i', async (height, depth) => {
    const { remote, sync, seen } = await syncedAt(`A${height}`, { finality: 4 })
    remote.grow(`B${height + 1}`, `A${height - depth}`)
    await sync()
    expect(seen()).toEqual(notesIn(remote.branch()))
  })

  test.each([
    [10, 'B11'],
    [10, 'B6'],
    [10, 'B500'],
    [5, 'B6'],
  ])('4 at height %i refuses depth 5 to %s, and can still undo', async (height, tip) => {
    const { remote, store, sync } = await syncedAt(`A${height}`, { finality: 4 })
    const before = store.getState()
    remote.grow(tip, `A${height - 5}`)
    await expect(sync()).rejects.toThrow(ReorgTooDeepError)
    expect(store.getState()).toBe(before)
    expect(store.getStatus()).toMatchObject({ phase: 'failed', head: { number: height } })

    remote.grow(`C${height}`, `A${height - 4}`)
    await sync()
    expect(store.getState().notes.seen).toEqual(notesIn(remote.branch()))
    expect(store.getStatus().phase).toBe('synced')
  })

  test('is thrown from the call that moved a chain, and says what to do', () => {
    const chain = createChain()
    follow(chain, { finality: 1 })
    for (let count = 0; count < 3; count++) chain.mine()
    expect(() => chain.reorg({ depth: 2, blocks: [] })).toThrow(
      /below block 2.*finality is 1.*\n.*still at block 3\. Raise `finality`/,
    )
  })

  test('0 follows, and undoes nothing', async () => {
    const { remote, sync } = await syncedAt('A2', { finality: 0 })
    remote.grow('A3')
    expect(await sync()).toBe('+A3')
    remote.grow('B3', 'A2')
    await expect(sync()).rejects.toThrow(ReorgTooDeepError)
  })
})

describe('a catch-up', () => {
  test.each([
    ['serves', (_, block) => block],
    ['forgets', (remote, block) => (remote.branch().includes(block) ? block : null)],
  ])('survives a fork halfway, on a node that %s orphans', async (_, serve) => {
    const remote = createRemote().grow('A10')
    const getBlock = async (id) => {
      const block = serve(remote, await remote.getBlock(id))
      if (block?.hash === 'A8') remote.grow('B11', 'A6')
      return block
    }
    const { sync, seen, log } = follow({ ...remote, getBlock })
    await sync()
    expect(seen().join(' ')).toBe('A1 A2 A3 A4 A5 A6 B7 B8 B9 B10 B11')
    expect(log.filter((event) => event === 'reorg').length).toBeLessThanOrEqual(1)
  })

  test('applies every block once when blocks arrive and syncs overlap', async () => {
    const remote = createRemote().grow('A250')
    let height = 250
    const getBlock = (id) => {
      if (height < 270) remote.grow(`A${++height}`)
      return remote.getBlock(id)
    }
    const { store, log } = follow({ ...remote, getBlock })
    await Promise.all([store.sync(), store.sync()])
    expect(log).toEqual(Array.from({ length: 271 }, (_, number) => `+A${number}`))
  })

  test('ends although the source moves on with every request', async () => {
    const remote = createRemote()
    let height = 0
    const getLastBlock = () => {
      height += 3
      return remote.grow(`A${height}`).getLastBlock()
    }
    const { sync, seen } = follow({ ...remote, getLastBlock })
    await sync()
    expect(seen()).toEqual(notesIn(remote.branch()))
  })

  test('commits in batches of whole blocks', async () => {
    const { store, seen } = follow(createRemote().grow('A250'))
    const commits = []
    store.subscribe(() =>
      commits.push([store.getHead().number, seen().length, store.getStatus().phase]),
    )
    await store.sync()
    expect(commits).toEqual([
      [99, 99, 'syncing'],
      [199, 199, 'syncing'],
      [250, 250, 'synced'],
    ])
  })
})

describe('a faulty source', () => {
  test('is asked again after null, which is no evidence of a reorg', async () => {
    const remote = createRemote()
    const { sync } = await syncedAt('A9', {}, remote)
    const { getLastBlock, getBlock } = remote.grow('A11')
    remote.getLastBlock = vi.fn(getLastBlock).mockResolvedValueOnce(undefined)
    remote.getBlock = vi.fn(getBlock).mockResolvedValueOnce(null).mockResolvedValueOnce(null)
    expect(await sync()).toBe('+A10 +A11')
  })

  test('gets through although every other request fails', async () => {
    const remote = createRemote().grow('A30')
    let requests = 0
    const flaky = (method) => (id) => (requests++ % 2 ? method(id) : Promise.reject('down'))
    const source = { getLastBlock: flaky(remote.getLastBlock), getBlock: flaky(remote.getBlock) }
    const { sync, seen } = follow(source, { retry: { attempts: 2, delayMs: 0 } })
    await sync()
    expect(seen()).toEqual(notesIn(remote.branch()))
  })

  test('is given up on after the last attempt, with backoff', async () => {
    vi.useFakeTimers({ now: 0 })
    const cause = { code: -32000, message: 'unknown block' }
    const times = []
    const getLastBlock = () => {
      times.push(Date.now())
      throw cause
    }
    const onError = vi.fn()
    const { store } = follow(
      { getLastBlock, getBlock() {} },
      { retry: { attempts: 4, delayMs: 50 }, onError },
    )
    const failure = store.sync().catch((error) => error)
    await vi.runAllTimersAsync()
    vi.useRealTimers()
    expect(await failure).toBeInstanceOf(SourceError)
    expect(await failure).toMatchObject({
      cause,
      message: expect.stringMatching(/4 attempts: unknown block/),
    })
    expect(times).toEqual([0, 50, 150, 350])
    expect(onError).not.toHaveBeenCalled()
  })

  test.each([
    [{ number: '0x2' }, /number must be a whole number/],
    [{ number: 2n }, /but got 2n/],
    [{ number: 7 }, /its number must be 2/],
    [{ hash: 'other' }, /its hash must be the one asked for/],
    [{ hash: undefined }, /hash must be/],
    [{ parentHash: 'B2' }, /parentHash must be/],
    [{ parentHash: null }, /parentHash must be/],
    [{ actions: undefined }, /actions must be an array/],
    [{ actions: [null] }, /each action must be/],
    [{ actions: [{ payload: 1 }] }, /each action must be/],
  ])('is refused for a block with %o, and nothing is lost', async (fault, message) => {
    const { remote, store, sync } = await syncedAt('A2')
    const { getBlock } = remote.grow('B3', 'A1')
    remote.getBlock = async (id) => ({ ...(await getBlock(id)), ...fault })
    await expect(sync()).rejects.toMatchObject({
      name: 'SourceError',
      message: expect.stringMatching(message),
    })
    expect(store.getHead().hash).toBe('A2')
    remote.getBlock = getBlock
    expect(await sync()).toBe('-A2 +B2 +B3 reorg')
  })

  test('counts as remote when it is a spread of a chain', async () => {
    const chain = createChain()
    const { store, seen } = follow({ ...chain, getBlock: async (id) => chain.getBlock(id) })
    chain.mine([note('x')])
    expect(seen()).toEqual([])
    await store.sync()
    expect(seen()).toEqual(['x'])
  })
})

test("keeps a source's own logIndex, and numbers a chain's actions through any source", async () => {
  const chain = createChain()
  chain.mine([{ type: 'Log' }, { type: 'Log' }])
  const app = (seen = [], { type, logIndex }) => (type === 'Log' ? [...seen, logIndex] : seen)
  async function seenThrough(change) {
    const getBlock = (id) => change(structuredClone(chain.getBlock(id)))
    const store = createStore({
      source: { getBlock, getLastBlock: () => getBlock(1) },
      reducers: { app },
    })
    await store.sync()
    return store.getState().app
  }
  const numbered = (block) => ({
    ...block,
    actions: block.actions.map((action, at) => ({ ...action, logIndex: 41 + at })),
  })
  expect(await seenThrough((block) => block)).toEqual([0, 1])
  expect(await seenThrough(numbered)).toEqual([41, 42])
  expect(await seenThrough((block) => ({ ...block, salt: 'its own' }))).toEqual([
    undefined,
    undefined,
  ])
})
