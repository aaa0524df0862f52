import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { headers } from '../../examples/bitcoin/reducer.js'
import { FIRST_HEIGHT, replayBitcoin } from '../../examples/bitcoin/source.js'
import { follow } from '../helpers/branches.js'
import { publicData } from '../helpers/optional.js'
import { plain } from '../helpers/staging.js'

const { directory, test } = publicData('bitcoin-headers')

function foldWinningHeaders() {
  const bytes = readFileSync(`${directory}/headers-822528-830592.bin`)
  const state = { heights: new Map(), work: 0n, lastTimestamp: 0, backInTime: 21 }
  for (let offset = 0; offset < bytes.length; offset += 80) {
    const root = Buffer.from(bytes.subarray(offset + 36, offset + 68)).reverse()
    const target = BigInt(bytes.readUIntLE(offset + 72, 3)) * 256n ** BigInt(bytes[offset + 75] - 3)
    state.heights.set(root.toString('hex'), 822_528 + offset / 80)
    state.work += (1n << 256n) / (target + 1n)
    state.lastTimestamp = bytes.readUInt32LE(offset + 68)
  }
  return state
}

test("undoes each of Bitcoin's 11 stale blocks, and ends on the winning branch", async () => {
  const source = replayBitcoin(directory)
  const { store, log } = follow(source, {
    reducers: { headers },
    fromBlock: FIRST_HEIGHT,
    finality: 6,
  })
  while (source.advance()) await store.sync()

  const csv = readFileSync(`${directory}/stale-blocks-822528-830592.csv`, 'utf8')
  const staleHashes = csv.match(/(?<=,)[0-9a-f]{64}(?=,)/g)
  expect(log.filter((event) => event === 'reorg')).toHaveLength(11)
  expect(log.filter((event) => event[0] === '-').sort()).toEqual(
    staleHashes.map((hash) => `-${hash}`).sort(),
  )
  expect(store.getState().headers.heights.size).toBe(8065)
  expect(plain(store.getState().headers)).toEqual(foldWinningHeaders())
})

test('runs as a program', () => {
  const output = execFileSync(process.execPath, [
    '--import',
    'tsx',
    'examples/bitcoin/main.ts',
    directory,
  ])
  expect(String(output)).toMatch(/^(reorg at .*\n){11}head 830592: 8065 blocks/)
})
