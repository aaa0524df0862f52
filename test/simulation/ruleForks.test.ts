import * as chainfold from 'chainfold'
import {
  createChain,
  createNetwork,
  createRecording,
  createReplay,
  drawTree,
  memoryTransport,
  parseScenario,
  scenarioToTypeScript,
} from 'chainfold'
import { describe, expect, test } from 'vitest'
import { joinPeer } from '../helpers/peers.js'

function noBig({ type }) {
  if (type === 'Big') throw new Error('too big')
}
const STRICT = {
  verify: { verify: noBig },
  contract: { contract: (state = 0, action) => noBig(action) ?? state },
  maxActions: { maxActions: 1 },
}
const typesOn = ({ chain }) =>
  chain.getBlocks().flatMap(({ actions }) => actions.map(({ type }) => type))

function disagree(strict, loosePower) {
  const loose = { hashPower: loosePower }
  const network = createNetwork({
    difficulty: 0,
    latency: 1,
    nodes: { old1: strict, old2: strict, new1: loose, new2: loose },
  })
  network.run(60)
  const big = network.nodes.new1.chain.mine([{ type: 'Big' }, { type: 'Big' }])
  network.run(1200)
  return { network, big }
}

describe.each(Object.entries(STRICT))('nodes that differ in %s', (_, strict) => {
  test('split for good if the looser have the power, and still share transactions', () => {
    const { network } = disagree(strict, 4)
    const { old1, new1 } = network.nodes
    old1.chain.submit({ type: 'Small' })
    network.run(1200)
    network.runUntil(() => network.getStats().branches.length === 2)
    expect(network.getStats().branches.map(({ nodes }) => nodes.sort())).toEqual([
      ['new1', 'new2'],
      ['old1', 'old2'],
    ])
    expect([typesOn(old1), typesOn(new1)]).toEqual([['Small'], ['Big', 'Big', 'Small']])
    expect(drawTree(network).match(/← .*/g).sort()).toEqual(['← new1, new2', '← old1, old2'])
    expect(drawTree(network, { format: 'mermaid' })).toContain('(old1, old2)')
    const refusals = network
      .getEvents()
      .filter(({ type, what }) => type === 'refused' && what === 'block')
    expect(refusals.map(({ node }) => node).sort()).toEqual(['old1', 'old2'])
  })

  test('keep one chain if the stricter have the power', () => {
    const { network, big } = disagree(strict, 0.2)
    network.settle()
    expect(network.getStats().branches).toHaveLength(1)
    expect(network.nodes.new1.chain.getOrphans()).toContain(big)
  })
})

test('peers that disagree send no more as their branches grow', async () => {
  const transport = memoryTransport()
  const loose = joinPeer(transport, 'loose')
  const strict = joinPeer(transport, 'strict', {
    chain: createChain({ seed: 'strict', maxActions: 1 }),
  })
  loose.chain.mine([{ type: 'Big' }, { type: 'Big' }])
  const traffic = []
  for (let stretch = 0; stretch < 4; stretch++) {
    for (let round = 0; round < 100; round++) {
      for (const { chain } of [loose, loose, strict]) chain.mine([])
      await new Promise(setImmediate)
    }
    traffic.push([loose, strict].flatMap(({ heard }) => heard.splice(0)).join('').length)
  }
  expect([loose, strict].map(({ chain }) => chain.getLastBlock().number)).toEqual([801, 400])
  expect(strict.reasons()).toEqual(['invalid-block'])
  expect(traffic[3]).toBeLessThan(traffic[0] * 1.1)
})

test('the statistics of a network with one set of rules have no branches', () => {
  expect(createNetwork({ maxActions: 1, nodes: { a: {} } }).getStats()).not.toHaveProperty(
    'branches',
  )
})

test('a story records drop and miner, and its replay and its program agree with it', () => {
  const rules = { priority: ({ payload }) => payload, maxActions: 1 }
  const recording = createRecording()
  const { chain } = recording
  const [low] = [1, 2, 3].map((payload) => chain.submit({ type: 'Bid', payload }))
  expect([chain.drop(low.hash), chain.drop(low.hash)]).toEqual([true, false])
  chain.mine()
  chain.reorg({ depth: 1, miner: 'eve' })
  chain.drop(chain.getPending()[0].hash)
  chain.mine()

  const scenario = parseScenario(JSON.stringify(recording.getScenario()))
  const replay = createReplay(scenario)
  replay.finish()
  expect(replay.chain.getBlocks()).toEqual(chain.getBlocks())
  const program = scenarioToTypeScript(scenario).replace(
    /import (.*) from 'chainfold'/,
    'const $1 = chainfold',
  )
  expect(new Function('chainfold', `${program}; return chain`)(chainfold).getBlocks()).toEqual(
    chain.getBlocks(),
  )

  const ruled = createReplay({ ...scenario, steps: scenario.steps.slice(0, 5) }, rules)
  ruled.finish()
  expect(ruled.chain.getLastBlock().actions).toMatchObject([{ payload: 3 }])
})

test('settle waits for a dropped transaction that is already on its way', () => {
  const network = createNetwork({ nodes: { a: {}, b: {} } })
  const { a } = network.nodes
  a.chain.drop(a.chain.submit({ type: 'Sent' }).hash)
  network.settle()
  expect(typesOn(a)).toEqual(['Sent'])
})
