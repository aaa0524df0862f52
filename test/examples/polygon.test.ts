import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { tokens } from '../../examples/polygon/reducer.js'
import { replayPolygon } from '../../examples/polygon/source.js'
import { follow } from '../helpers/branches.js'
import { publicData } from '../helpers/optional.js'
import { plain } from '../helpers/staging.js'

const { directory, test } = publicData('polygon-reorgs')
const fromBlock = 13_522_908

/** Reads the recording by itself, so that a fault in the example's source cannot hide. */
function createOracle() {
  const lines = readFileSync(`${directory}/recording.jsonl`, 'utf8').trim().split('\n')
  const results = lines.map((line) => JSON.parse(line).response.result).filter(Boolean)
  const parents = new Map(results.map(({ hash, parentHash }) => [hash, parentHash]))
  const logs = results.filter(Array.isArray).flat()
  const transfers = logs.filter(
    ({ topics }) => topics.length === 3 && topics[0].startsWith('0xddf252ad'),
  )

  return function balancesAt(head) {
    const branch = new Set()
    for (let hash = head; hash; hash = parents.get(hash)) branch.add(hash)
    const balances = new Map()
    for (const { address, topics, data, blockHash } of transfers) {
      if (!branch.has(blockHash)) continue
      if (!balances.has(address)) balances.set(address, new Map())
      const holders = balances.get(address)
      for (const [topic, sign] of [
        [topics[1], -1n],
        [topics[2], 1n],
      ]) {
        const holder = `0x${topic.slice(26)}`
        holders.set(holder, (holders.get(holder) ?? 0n) + sign * BigInt(data))
      }
    }
    return balances
  }
}

test("equals a plain fold after every head of Polygon's three reorgs", async () => {
  const balancesAt = createOracle()
  const source = replayPolygon(directory)
  const { store, log } = follow(source, { reducers: { tokens }, fromBlock })
  while (source.advance()) {
    await store.sync()
    const { hash } = await source.getLastBlock()
    expect(store.getHead().hash).toBe(hash)
    expect(plain(store.getState().tokens.balances)).toEqual(balancesAt(hash))
  }

  expect(store.getHead()).toEqual({
    number: 13_522_962,
    hash: expect.stringMatching(/^0x264d2a90/),
  })
  expect(store.getState().tokens).toMatchObject({
    transfers: 239,
    volume: 2185419597480688447574537n,
  })
  expect(log.filter((event) => event === 'reorg')).toHaveLength(3)
  const orphanHashes = log.filter((event) => event[0] === '-').map((event) => event.slice(1))
  const orphans = await Promise.all(orphanHashes.map(source.getBlock))
  expect([orphans.length, orphans.flatMap((block) => block.actions).length]).toEqual([7, 96])
  expect(store.why([]).filter((patch) => orphanHashes.includes(patch.blockHash))).toEqual([])

  const late = follow(source, { reducers: { tokens }, fromBlock }).store
  await late.sync()
  expect(late.getState()).toEqual(store.getState())
})

test('runs as a program', () => {
  const output = execFileSync(process.execPath, [
    '--import',
    'tsx',
    'examples/polygon/main.ts',
    directory,
  ])
  expect(String(output)).toMatch(
    /13522944: depth 3.*13522952: depth 3.*13522959: depth 1.* 239 transfers/s,
  )
})
