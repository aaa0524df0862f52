import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createStore, defineReducer, scenarios, table } from 'chainfold'
import { rpcSource } from 'chainfold/ethereum'
import { processIndexer } from 'chainfold/node'
import {
  checkReducers,
  checkReorgSafety,
  providerIndexer,
  ReorgSafetyError,
} from 'chainfold/testing'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { note, notes, notesIn } from '../helpers/branches.js'
import { contracts, transfer, values, valuesIn } from '../helpers/ethereum.js'
import { foldWrites, handIndexer, writes } from '../helpers/handIndexer.js'
import { eventually, pay, strictToken } from '../helpers/peers.js'

const actions = ['x', 'y'].map(note)
const failureOf = (promise) =>
  promise.then(
    () => 'it passed',
    (error) => error,
  )
const rereads = (chain) => ({ read: () => notesIn(chain.getBlocks()) })

/** Never undoes anything. `wrap` turns its list of notes into a state. */
const naive =
  (wrap = (seen) => seen) =>
  (chain) => {
    const seen = []
    return {
      close: chain.subscribe(({ applied }) => seen.push(...notesIn(applied))),
      read: () => wrap(seen),
    }
  }

describe('a failure', () => {
  test('has the fork, the first difference, the seed, and a test to paste', async () => {
    const indexer = naive((seen) => ({ totals: new Map([['all', BigInt(seen.length)]]) }))
    const error = await failureOf(checkReorgSafety({ actions, indexer, seed: 'ours' }))
    expect(error).toBeInstanceOf(ReorgSafetyError)
    expect(error).toMatchObject({
      seed: 'ours',
      difference: { path: ['totals', 'all'], actual: 1n, expected: 0n },
    })
    expect(error.message).toContain(`at read().totals.all
  expected: 0n
  actual:   1n

● #0 genesis
├─○ #1 A1 {Note}
● #1 B1  ← head

Seed 'ours'.`)
    const pasted = new Function(
      'checkReorgSafety',
      'indexer',
      `return ${/await (checkReorgSafety.*)/s.exec(error.message)[1]}`,
    )
    await expect(pasted(checkReorgSafety, indexer)).rejects.toThrow(error.diagram)
    expect(await pasted(checkReorgSafety, rereads)).toMatchObject({ runs: 1, comparisons: 2 })
    expect((await failureOf(checkReorgSafety({ actions, indexer, seed: 'ours' }))).message).toBe(
      error.message,
    )
  })

  const boom = new Error('boom')
  const onFork = (misbehave, name) => (chain) => {
    const check = () => (chain.getOrphans().length > 0 ? misbehave() : undefined)
    if (name === 'listener') chain.subscribe(check)
    return { ...rereads(chain), [name]: check }
  }
  const fail = () => {
    throw boom
  }

  test.each([
    ['sync', /^sync\(\) threw: boom/],
    ['listener', /^a listener of the chain threw: boom/],
    ['close', /^close\(\) threw: boom/],
  ])('of an indexer whose %s throws is shrunk the same way', async (name, message) => {
    const error = await failureOf(checkReorgSafety({ actions, indexer: onFork(fail, name) }))
    expect(error).toMatchObject({
      reason: 'error',
      cause: boom,
      message: expect.stringMatching(message),
    })
    expect(error.diagram.split('\n')).toHaveLength(3)
  })

  test('of one that hangs is too', async () => {
    const error = await failureOf(
      checkReorgSafety({
        actions,
        indexer: onFork(() => new Promise(() => {}), 'sync'),
        timeoutMs: 5,
      }),
    )
    expect([error.reason, error.diagram.split('\n').length]).toEqual(['timeout', 3])
  })

  test.each([
    ['draws a random number', () => naive((seen) => seen.map(Math.random))],
    [
      'shares a variable',
      () => {
        const shared = new Set()
        return (chain) => {
          let count = 0
          chain.subscribe(({ applied }) =>
            applied.map(({ hash }) => shared.has(hash) || (shared.add(hash) && count++)),
          )
          return { read: () => count }
        }
      },
    ],
  ])('of one that %s says non-deterministic', async (_, make) => {
    expect(await failureOf(checkReorgSafety({ actions, indexer: make() }))).toMatchObject({
      reason: 'non-deterministic',
      message: expect.stringMatching(/with no fork/),
    })
  })

  test('of a read() that never changes says that it proves nothing', async () => {
    const error = await failureOf(
      checkReorgSafety({ actions, indexer: () => ({ read: () => new Map() }) }),
    )
    expect(error).toMatchObject({
      reason: 'constant',
      message: expect.stringMatching(/proves nothing/),
    })
  })
})

test.each([
  ['Sets', (seen) => new Set(seen), ['x']],
  ['tables', (seen) => ({ rows: table(seen.map((key) => [key, 1n])) }), ['rows', 'x']],
  ['bytes', (seen) => [Uint8Array.of(seen.length)], [0]],
  ['buffers', (seen) => [Uint8Array.of(seen.length).buffer], [0]],
  ['iterators', (seen) => new Set(seen).values(), [0]],
  ['dates', (seen) => ({ at: new Date(seen.length) }), ['at']],
  [
    'keys that hold undefined',
    (seen) => Object.fromEntries(seen.map((key) => [key, undefined])),
    ['x'],
  ],
  ['types', (seen) => (seen.length > 0 ? 1 : 1n), []],
])('compares %s by content', async (_, wrap, path) => {
  expect(
    (await failureOf(checkReorgSafety({ actions: [note('x')], indexer: naive(wrap) }))).difference
      .path,
  ).toEqual(path)
  await checkReorgSafety({
    actions,
    runs: 10,
    indexer: (chain) => ({ read: () => wrap(notesIn(chain.getBlocks())) }),
  })
})

test('a fold as the oracle finds a fault that needs no fork, and equals a table to a Map in any order', async () => {
  const asTable = (chain, context) => {
    const { sync, read } = handIndexer()(chain, context)
    return { sync, read: () => table(read()) }
  }
  await checkReorgSafety({ actions: writes, indexer: asTable, fold: foldWrites })
  const error = await failureOf(
    checkReorgSafety({ actions, indexer: rereads, fold: (blocks) => notesIn(blocks).slice(0, 1) }),
  )
  expect([error.reason, error.diagram.includes('○')]).toEqual(['mismatch', false])
})

test('closes every instance, one at a time, also after a failure and one that starts too late', async () => {
  let open = 0
  let most = 0
  let finished = 0
  const counted = (create) => async (chain, context) => {
    most = Math.max(most, ++open)
    finished--
    context.onFinished(() => finished++)
    return { ...(await create(chain)), close: () => open-- }
  }
  await checkReorgSafety({ actions, indexer: counted(rereads), restarts: true })
  await failureOf(checkReorgSafety({ actions, indexer: counted(naive()) }))
  expect([open, most, finished]).toEqual([0, 1, 0])

  let start
  const late = (chain) =>
    new Promise((resolve) => {
      start = () => resolve(rereads(chain))
    })
  expect(
    (
      await failureOf(
        checkReorgSafety({ scenario: scenarios.shorter, indexer: counted(late), timeoutMs: 5 }),
      )
    ).reason,
  ).toBe('timeout')
  start()
  await new Promise((resolve) => setImmediate(resolve))
  expect(open).toBe(0)
})

test.each([
  ['a function', (random) => note(Math.floor(random() * 1000) + 1)],
  ['an arbitrary', fc.integer({ min: 1, max: 1000 }).map(note)],
])('takes its actions from %s', async (_, source) => {
  const seen = new Set()
  const indexer = (chain) => ({
    read: () => notesIn(chain.getBlocks()).map((value) => seen.add(value) && value),
  })
  await checkReorgSafety({ actions: source, indexer })
  expect(seen.size).toBeGreaterThan(300)
})

test('with a contract, plays only valid histories, and still plenty', async () => {
  const names = ['alice', 'bob', 'carol']
  const spends = names.flatMap((from) =>
    names.filter((to) => to !== from).map((to) => pay(from, to, 4n)),
  )
  const { shapes } = await checkReducers({
    reducers: { strictToken },
    actions: spends,
    contract: strictToken,
  })
  expect(Math.min(shapes.moved, shapes.dropped, shapes.replaced)).toBeGreaterThan(10)
  expect(
    (await failureOf(checkReducers({ reducers: { strictToken }, actions: spends }))).cause.name,
  ).toBe('ReducerError')
})

test('a store on the chain passes with every option on, and a ready-made story can be played', async () => {
  const indexer = (chain) => {
    const store = createStore({ source: chain, reducers: { notes } })
    return { read: store.getState, close: store.close }
  }
  await checkReorgSafety({ actions, indexer, rewinds: true, restarts: true, midSync: true })
  expect(await checkReorgSafety({ indexer, scenario: scenarios.thereAndBack })).toMatchObject({
    comparisons: 6,
    shapes: { back: 1 },
  })
})

describe('checkReducers', () => {
  let outer = 0
  const storing = (read) => ({
    app: defineReducer({
      initialState: { last: 0 },
      on: { Note: (state) => Object.assign(state, { last: read() }) },
    }),
  })

  test('passes pure reducers, and leaves the clock as it was', async () => {
    const before = Date
    await checkReducers({ reducers: { notes, ...storing(() => new Date(5).getTime()) }, actions })
    expect(Date).toBe(before)
  })

  test.each([
    ['Date.now', () => Date.now()],
    ['the day', () => new Date().getUTCDate()],
    ['performance.now', () => performance.now()],
    ['Math.random', Math.random],
    ['an outer variable', () => ++outer],
  ])('catches one that reads %s', async (_, read) => {
    expect(await failureOf(checkReducers({ reducers: storing(read), actions }))).toMatchObject({
      reason: 'non-deterministic',
      difference: { path: ['app', 'last'] },
      message: expect.stringContaining('await checkReducers({ reducers, scenario'),
    })
  })
})

describe('on a provider', () => {
  const transfers = [1, 2, 3].map(transfer)

  test('our own store passes under faults and forks in the middle of a sync', async () => {
    const indexer = providerIndexer({ contracts }, (provider) => {
      const store = createStore({
        source: rpcSource(provider, { contracts }),
        reducers: { values },
        finality: 12,
        retry: { delayMs: 0 },
      })
      return { sync: store.sync, read: () => store.getState().values, close: store.close }
    })
    const { shapes } = await checkReorgSafety({
      actions: transfers,
      indexer,
      fold: valuesIn,
      faults: true,
      midSync: true,
    })
    expect(shapes.midSync).toBeGreaterThan(25)
  })

  /** Reads a whole branch by hash, and takes a failed request for logs to mean none. */
  function careless(provider) {
    const call = (method, ...params) => provider.request({ method, params })
    const cache = new Map()
    let state = {}
    async function sync() {
      const seen = []
      const head = await call('eth_getBlockByNumber', 'latest')
      for (
        let block = head;
        block.number !== '0x0';
        block = await call('eth_getBlockByHash', block.parentHash)
      ) {
        if (!cache.has(block.hash))
          cache.set(
            block.hash,
            await call('eth_getLogs', { blockHash: block.hash }).catch(() => []),
          )
        seen.unshift(...cache.get(block.hash).map(({ data }) => Number(data)))
      }
      state = { seen, head: head.hash }
    }
    return { sync, read: () => state.seen, head: () => state.head }
  }
  function polled({ sync, read, head }) {
    const timer = setInterval(() => sync().catch(() => {}), 1)
    return { read, head, close: () => clearInterval(timer) }
  }

  test.each([
    ['syncs', ({ sync, read }) => ({ sync, read })],
    ['polls', polled],
  ])(
    'a careless one that %s is found with faults, only with them, and again by its pasted test',
    async (_, wrap) => {
      const indexer = providerIndexer({ contracts }, (provider) => wrap(careless(provider)))
      const options = { actions: transfers, indexer, fold: valuesIn, timeoutMs: 60_000 }
      expect(
        (await checkReorgSafety({ ...options, runs: 20, midSync: true })).shapes.midSync,
      ).toBeGreaterThan(3)
      const error = await failureOf(checkReorgSafety({ ...options, faults: { rateLimit: 0.2 } }))
      expect(error.message).toMatch(/differs.*Faults were on/s)
      const pasted = new Function(
        'checkReorgSafety',
        'indexer',
        'fold',
        `return ${/await (checkReorgSafety.*)/s.exec(error.message)[1]}`,
      )
      await expect(pasted(checkReorgSafety, indexer, valuesIn)).rejects.toThrow(/differs/)
    },
  )
})

test('waits for one that polls by itself, until its head is the head', async () => {
  const polling = (fault) => (chain, context) => {
    const { sync, read } = handIndexer(fault)(chain, context)
    let head
    const timer = setInterval(async () => {
      const { hash } = chain.getLastBlock()
      await sync()
      head = hash
    }, 1)
    return { head: () => head, read, close: () => clearInterval(timer) }
  }
  await checkReorgSafety({ actions: writes, indexer: polling(), runs: 5, fold: foldWrites })
  const error = await failureOf(
    checkReorgSafety({
      actions: writes,
      indexer: polling('undoes blocks oldest first'),
      fold: foldWrites,
    }),
  )
  expect(error.reason).toBe('mismatch')
})

describe('as another process', () => {
  const ask = async ({ port }) => (await fetch(`http://127.0.0.1:${port}`)).json()
  const running = (...command) =>
    processIndexer({
      contracts,
      command: ({ url, port }) => [...command, url, String(port)],
      env: ({ directory }) => ({ DATA: directory }),
      head: async (place) => (await ask(place)).head,
      read: async (place) => (await ask(place)).values,
    })
  const program = [process.execPath, 'test/testing/indexerProcess.js']
  const options = { actions: [1, 2].map(transfer), fold: valuesIn, timeoutMs: 60_000 }
  const fork = {
    version: 1,
    steps: [
      { do: 'mine', actions: [transfer(1)] },
      { do: 'reorg', depth: 1 },
    ],
  }

  test('a right one passes through restarts, and a wrong one is found', async () => {
    const { shapes } = await checkReorgSafety({
      ...options,
      indexer: running(...program, 'right'),
      runs: 4,
      restarts: true,
    })
    expect(shapes.restart).toBeGreaterThan(0)
    const error = await failureOf(
      checkReorgSafety({ ...options, indexer: running(...program, 'wrong'), scenario: fork }),
    )
    expect(error.difference).toEqual({ path: [0], actual: 1 })
  })

  test('is ended when the test is', async () => {
    const script = `
      import { processIndexer } from 'chainfold/node'
      import { checkReorgSafety } from 'chainfold/testing'
      const serve = 'require("http").createServer((_, response) => response.end()).listen(process.argv[1], "127.0.0.1")'
      const indexer = processIndexer({
        command: ({ port }) => [process.execPath, '-e', serve, String(port)],
        head: (place) => fetch('http://127.0.0.1:' + place.port).then(() => console.log(JSON.stringify(place))),
        read() {},
      })
      await checkReorgSafety({ actions: [{ type: 'A' }], indexer, timeoutMs: 60000 })`
    const runner = spawn(process.execPath, ['--input-type=module', '-e', script])
    const { port, directory } = JSON.parse(
      String((await once(runner.stdout, 'data'))[0]).split('\n')[0],
    )
    runner.kill('SIGTERM')
    expect(await once(runner, 'exit')).toEqual([null, 'SIGTERM'])
    await eventually(() => expect(fetch(`http://127.0.0.1:${port}`)).rejects.toThrow())
    expect(existsSync(directory)).toBe(false)
  })

  test('one that dies, or cannot start, is reported with its output', async () => {
    const play = (...command) =>
      checkReorgSafety({ ...options, indexer: running(...command), scenario: fork })
    await expect(
      play(process.execPath, '-e', 'console.error("no config"); process.exit(3)'),
    ).rejects.toThrow(/ended with code 3\.\s+Its last output:\s+no config/)
    await expect(play('./no-such-program')).rejects.toThrow(/could not start/)
  })
})

test.each([
  [{ actions: [] }, /`actions` is empty/],
  [{ actions: [{ payload: 1 }] }, /type must be a non-empty string/],
  [{ actions: [note(Number.NaN)] }, /payload is NaN/],
  [{ indexer: { read() {} } }, /indexer must be a function/],
  [{ indexer: () => {} }, /the `read` that `indexer` returns must be a function/],
  [{ faults: true }, /with providerIndexer or processIndexer/],
  [{ faults: { reorg: 1 } }, /Use `midSync: true`/],
  [
    { indexer: () => ({ read: () => ({ total: Promise.resolve(1) }) }) },
    /read\(\)\.total is a promise that was not awaited/,
  ],
  [
    { indexer: () => ({ read: () => [new WeakMap()] }) },
    /read\(\)\[0\] is an instance of WeakMap, whose content is hidden/,
  ],
  [{ fold: (_state, action) => action.type }, /`fold` threw/],
  [{ run: 5 }, /no option "run"/],
  [{ scenario: scenarios.partition }, /with no network/],
])('refuses a wrong call, and does not blame the indexer (%#)', async (options, message) => {
  const error = await failureOf(checkReorgSafety({ actions, indexer: rereads, ...options }))
  expect(error.message).toMatch(message)
  expect(error).not.toBeInstanceOf(ReorgSafetyError)
})

test('a story whose notes never compare keeps its restart, and the options that replay it', async () => {
  const steps = [
    { do: 'mine', actions: [note('x')], note: 'sync' },
    { do: 'mine', note: 'stop' },
  ]
  function indexer(chain, { saved }) {
    const isRestarted = saved.has('started')
    saved.set('started', true)
    return { read: () => (isRestarted ? [] : notesIn(chain.getBlocks())) }
  }
  const check = checkReorgSafety({ indexer, timeoutMs: 9000, scenario: { version: 1, steps } })
  await expect(check).rejects.toThrow(/differs.*timeoutMs: 9000/s)
})
