import {
  createChain,
  createNetwork,
  hashHeader,
  proofOfStake,
  proofOfWork,
  proveTransaction,
} from 'chainfold'
import { createLightClient } from 'chainfold/coin'
import { expect, test } from 'vitest'
import { thrownBy } from '../helpers/branches.js'

const rehashed = (header) => ({ ...header, hash: hashHeader(header) })
const stake = proofOfStake({ stakes: { a: 1, b: 1 } })

test('counts confirmations, loses them in a reorg, and finds them again', () => {
  const chain = createChain()
  const light = createLightClient()
  chain.subscribe(({ applied }) => applied.forEach(light.addHeader))
  const block = chain.mine([{ type: 'One' }, { type: 'Two' }])
  const [one, two] = block.actions
  const count = (transaction = one, hash = block.hash) =>
    light.confirmations(hash, transaction, proveTransaction(block, one.hash))
  const second = chain.mine([])
  expect([count(), count(two), count(one, second.hash), count(one, 'unknown')]).toEqual([
    2, 0, 0, 0,
  ])
  expect(() => count(one, block)).toThrow("a block's hash")
  expect(light.getHead()).not.toHaveProperty('actions')
  chain.reorg({ depth: 2 })
  expect(count()).toBe(0)
  chain.mine([], { parent: chain.mine([], { parent: second.hash }).hash })
  expect(count()).toBe(4)
})

test.each([
  ['retargeting', proofOfWork({ difficulty: 3, retargetEvery: 3 })],
  ['stake', stake],
])('has the head of a full node through the forks of a network, under %s', (_, consensus) => {
  const network = createNetwork({ consensus, latency: 15, nodes: { a: {}, b: {} } })
  const { chain } = network.nodes.a
  const light = createLightClient({ consensus })
  chain.subscribe(({ applied }) => {
    applied.forEach(light.addHeader)
    expect(light.getHead().hash).toBe(chain.getLastBlock().hash)
  })
  network.run(1200)
  expect(chain.getOrphans().length).toBeGreaterThan(5)
})

test('follows the most work, not the most blocks', () => {
  const consensus = proofOfWork({ difficulty: 2, retargetEvery: 2 })
  const [slow, fast] = [
    [100, 200, 300, 400, 500],
    [1, 2, 3, 4],
  ].map((timestamps) => {
    const chain = createChain({ consensus })
    return timestamps.map((timestamp) => chain.mine([], { timestamp }))
  })
  const light = createLightClient({ consensus })
  for (const block of [...slow, ...fast]) light.addHeader(block)
  expect(light.getHead().hash).toBe(fast[3].hash)
})

test('refuses a header that a full node would', () => {
  const chain = createChain({ difficulty: 10 })
  const [first, second] = [chain.mine(), chain.mine()]
  const light = createLightClient({ difficulty: 10 })
  const cases = {
    hash: { ...first, merkleRoot: second.hash },
    'insufficient-work': rehashed({ ...first, merkleRoot: second.hash }),
    difficulty: rehashed({ ...first, difficulty: 0 }),
    'broken-link': rehashed({ ...first, number: 2 }),
    'unknown-parent': second,
    'foreign-genesis': createChain().getLastBlock(),
  }
  for (const [reason, header] of Object.entries(cases))
    expect(thrownBy(() => light.addHeader(header)).reason).toBe(reason)
  expect(light.getHead().number).toBe(0)

  const staked = createChain({ consensus: stake }).mine([], { miner: 'a' })
  const stolen = rehashed({ ...staked, miner: 'b' })
  expect(thrownBy(() => createLightClient({ consensus: stake }).addHeader(stolen)).reason).toBe(
    'proposer',
  )
})
