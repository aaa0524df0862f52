import { createStore, defineReducer } from 'chainfold'
import { rpcSource } from 'chainfold/ethereum'
import { processIndexer, providerIndexer as withUrl } from 'chainfold/node'
import { checkReducers, checkReorgSafety, providerIndexer } from 'chainfold/testing'
import { describe, expect, test } from 'vitest'
import { note, notes, notesIn } from '../helpers/branches.js'
import { contracts, transfer, values, valuesIn } from '../helpers/ethereum.js'

const actions = ['x', 'y'].map(note)
const transfers = [1, 2, 3].map(transfer)

/** Polls a provider, and cannot say where it is. It keeps its blocks through a restart. */
const poller = ({ isLate, slip, head } = {}) =>
  providerIndexer({ contracts }, (provider, { saved }) => {
    if (!saved.has('data')) saved.set('data', { hashes: [], rows: [] })
    const data = saved.get('data')
    const ask = (method, ...params) => provider.request({ method, params })
    let isOpen = true

    async function follow(block) {
      const number = Number(block.number)
      const kept = () => data.rows.filter((row) => row.number < number)
      if (data.hashes[number] === block.hash) {
        data.hashes.length = number + 1
        data.rows = data.rows.filter((row) => row.number <= number || slip === 'keeps rows')
        return
      }
      if (number > 0) await follow(await ask('eth_getBlockByHash', block.parentHash))
      const logs = await ask('eth_getLogs', { blockHash: block.hash })
      const rows = logs.map((log) => ({ number, value: Number(log.data) }))
      if (slip === 'writes its rows before its cursor') {
        data.total = (data.total ?? 0) + rows.length
        await ask('eth_getBlockByHash', block.hash, true)
      }
      data.rows = [...(slip === 'keeps rows' ? data.rows : kept()), ...rows]
      data.hashes[number] = block.hash
    }

    void (async () => {
      for (; isOpen; await new Promise((resume) => setTimeout(resume, 1))) {
        const latest = await ask('eth_getBlockByNumber', 'latest')
        if (!isLate || latest.number >= data.hashes.length) await follow(latest)
      }
    })()
    return {
      head: head && (() => head(data.hashes)),
      read: () => data.total ?? data.rows.map(({ value }) => value),
      close() {
        isOpen = false
      },
    }
  })

describe('ten runs find one that', () => {
  test("caches a block's time by its number", async () => {
    const indexer = (chain) => {
      const times = []
      return {
        read: () => chain.getBlocks().map(({ number, timestamp }) => (times[number] ??= timestamp)),
      }
    }
    await expect(checkReorgSafety({ actions, indexer, runs: 10 })).rejects.toMatchObject({
      reason: 'mismatch',
      scenario: { steps: [{ do: 'mine' }, { do: 'reorg', timestamps: [7] }] },
    })
  })

  test('forgets how to undo once the chain is long', async () => {
    const indexer = (chain) => {
      const seen = []
      const close = chain.subscribe(({ reverted, applied }) => {
        if (chain.getLastBlock().number < 130) seen.length -= notesIn(reverted).length
        seen.push(...notesIn(applied))
      })
      return { close, read: () => seen }
    }
    await expect(checkReorgSafety({ actions, indexer, runs: 10 })).rejects.toThrow(/more blocks/)
  })

  test('counts a block twice after a kill', async () => {
    const scenario = {
      version: 1,
      steps: [{ do: 'mine', actions: transfers, note: 'kill, sync, compare' }],
    }
    const indexer = poller({ slip: 'writes its rows before its cursor' })
    await expect(checkReorgSafety({ indexer, scenario, timeoutMs: 300 })).rejects.toMatchObject({
      difference: { actual: 6, expected: 3 },
    })
  })
})

describe('one that polls', () => {
  const options = { actions: transfers, runs: 12, timeoutMs: 300, restarts: true, kills: true }

  test.each([
    ['no head()', undefined],
    ['a number as its head', (hashes) => hashes.length - 1],
    ['no block 0', (hashes) => hashes.slice(1).at(-1)],
  ])('with %s passes if it is right, and fails if not', async (_, head) => {
    const result = await checkReorgSafety({ ...options, indexer: poller({ head }) })
    expect(result).toMatchObject({ isLate: false, kills: expect.toSatisfy((count) => count > 1) })
    await expect(
      checkReorgSafety({ ...options, indexer: poller({ head, slip: 'keeps rows' }) }),
    ).rejects.toMatchObject({ reason: 'mismatch' })
  })

  test.each([undefined, (hashes) => hashes.at(-1)])(
    'and notices a fork late passes, unless it is told to have no grace',
    async (head) => {
      const indexer = poller({ isLate: true, head })
      expect(await checkReorgSafety({ ...options, indexer })).toMatchObject({ isLate: true })
      await expect(checkReorgSafety({ ...options, indexer, graceBlocks: 0 })).rejects.toThrow()
    },
  )

  test('late and wrong still fails', async () => {
    const indexer = poller({ isLate: true, slip: 'keeps rows' })
    await expect(checkReorgSafety({ ...options, indexer })).rejects.toThrow(/differs/)
  })
})

test('`confirmations` passes one that waits that long, and fails one that waits less', async () => {
  const waiting = (count) => (chain) => {
    const seen = []
    const sync = () => seen.push(...chain.getBlocks().slice(seen.length, -count))
    return { sync, read: () => notesIn(seen) }
  }
  const options = { actions, confirmations: 5, runs: 30 }
  expect((await checkReorgSafety({ ...options, indexer: waiting(5) })).depths[4]).toBeGreaterThan(0)
  await expect(checkReorgSafety({ ...options, indexer: waiting(3) })).rejects.toThrow(/differs/)
})

test('a random column is named, and can be ignored', async () => {
  const indexer = (chain) => ({
    read: () => ({ rows: notesIn(chain.getBlocks()).map((text) => ({ text, id: Math.random() })) }),
  })
  await expect(checkReorgSafety({ actions, indexer })).rejects.toMatchObject({
    reason: 'non-deterministic',
    columns: ['rows.id'],
  })
  await checkReorgSafety({ actions, indexer, ignore: ['rows.id'], runs: 10 })
})

test('a pass names the handlers that never ran', async () => {
  const other = defineReducer({ initialState: {}, on: { Mint() {}, Note() {} } })
  const { neverRan, summary } = await checkReducers({
    reducers: { notes, other },
    actions,
    runs: 3,
  })
  expect(neverRan).toEqual(['other.Mint'])
  expect(summary).toContain('Never ran: other.Mint.')
})

test('the providerIndexer of chainfold/node has a URL, until the instance is finished', async () => {
  const urls = []
  const indexer = withUrl({ contracts }, (_, { url }) => {
    urls.push(url)
    const store = createStore({ source: rpcSource(url, { contracts }), reducers: { values } })
    store.stop()
    return { sync: store.sync, read: store.getState, close: store.close }
  })
  await checkReorgSafety({ actions: transfers, indexer, runs: 1, timeoutMs: 60_000 })
  await expect(fetch(urls[0])).rejects.toThrow()
})

test('a process is set up once for all its starts, and torn down after the last', async () => {
  const calls = []
  const later = (name) => async () => {
    await new Promise((resume) => setTimeout(resume, 20))
    calls.push(name)
  }
  const indexer = processIndexer({
    contracts,
    command({ url, port }) {
      calls.push('start')
      return [process.execPath, 'test/testing/indexerProcess.js', 'right', url, String(port)]
    },
    env: ({ directory }) => ({ DATA: directory }),
    read: async ({ port }) => (await (await fetch(`http://127.0.0.1:${port}`)).json()).values,
    setUp: later('set up'),
    tearDown: later('tear down'),
  })
  await checkReorgSafety({ actions: transfers, indexer, fold: valuesIn, runs: 2, restarts: true })
  expect(calls).toEqual(['set up', 'start', 'start', 'tear down'])
})

test('a signal ends the check, and closes the indexer', async () => {
  const controller = new AbortController()
  let open = 0
  function indexer(chain) {
    if (chain.getLastBlock().number === 0) controller.abort(new Error('enough'))
    open++
    return { read: () => notesIn(chain.getBlocks()), close: () => open-- }
  }
  const { signal } = controller
  await expect(checkReorgSafety({ actions, indexer, signal })).rejects.toThrow('enough')
  expect(open).toBe(0)
})
