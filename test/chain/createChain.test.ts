import { createChain, InvalidActionError, proofOfWork, UsageError } from 'chainfold'
import { describe, expect, test, vi } from 'vitest'
import { note, thrownBy } from '../helpers/branches.js'

function chainOf(length) {
  const chain = createChain()
  return { chain, blocks: [chain.getLastBlock(), ...Array.from({ length }, () => chain.mine())] }
}

describe('mining', () => {
  test('gives frozen plain data that the caller can no longer change', () => {
    const chain = createChain()
    const payload = { list: [1n], bytes: Uint8Array.of(1) }
    const block = chain.mine([note(payload)], { miner: 'm' })
    payload.list.push(2n)
    payload.bytes[0] = 9
    const [transaction] = block.actions
    expect(transaction).toStrictEqual({
      ...note({ list: [1n], bytes: Uint8Array.of(1) }),
      hash: expect.stringMatching(/^0x[0-9a-f]{64}$/),
    })
    expect(
      [block, block.actions, transaction, transaction.payload.list].every(Object.isFrozen),
    ).toBe(true)
    expect(structuredClone(block)).toStrictEqual(block)
    expect(block).toMatchObject({ number: 1, miner: 'm', timestamp: 12, difficulty: 4 })
    expect(chain.mine()).not.toHaveProperty('miner')
  })

  test('takes over only with strictly more work, and keeps orphans', () => {
    const { chain, blocks } = chainOf(2)
    const tie = chain.mine([], { parent: blocks[1].hash })
    expect(chain.getLastBlock()).toBe(blocks[2])
    const winner = chain.mine([], { parent: tie.hash })
    expect(chain.getBlocks()).toEqual([blocks[0], blocks[1], tie, winner])
    expect(chain.getBlock(2)).toBe(tie)
    expect(chain.getBlock(blocks[2].hash)).toBe(blocks[2])
    expect([4, -1, 1.5, '0x00'].map(chain.getBlock)).toEqual(Array(4).fill(undefined))
  })
})

describe('reorg and setHead', () => {
  test.each([
    ['longer', undefined, 4],
    ['equal', [[], []], 3],
    ['shorter', [[]], 2],
    ['missing', [], 1],
  ])('stages a %s winner, and notifies once', (_, winner, height) => {
    const { chain, blocks } = chainOf(3)
    const listener = vi.fn()
    chain.subscribe(listener)
    const change = chain.reorg({ depth: 2, blocks: winner })
    expect(change).toEqual({
      reverted: [blocks[3], blocks[2]],
      applied: chain.getBlocks().slice(2),
    })
    expect(chain.getLastBlock().number).toBe(height)
    expect(listener.mock.calls).toEqual([[change]])
  })

  test('goes back to an old branch, and says nothing when the head stays', () => {
    const { chain, blocks } = chainOf(2)
    const { applied } = chain.reorg({ depth: 1 })
    const listener = vi.fn()
    chain.subscribe(listener)
    const change = { reverted: applied.toReversed(), applied: [blocks[2]] }
    expect(chain.setHead(blocks[2].hash)).toEqual(change)
    expect(chain.setHead(blocks[2].hash)).toEqual({ reverted: [], applied: [] })
    expect(listener.mock.calls).toEqual([[change]])
  })

  test('keeps no block of a reorg that fails halfway', () => {
    const { chain, blocks } = chainOf(1)
    const [halfway] = chainOf(1).chain.reorg({ depth: 1, blocks: [[]] }).applied
    expect(() => chain.reorg({ depth: 1, blocks: [[], [{}]] })).toThrow(InvalidActionError)
    expect(chain.getBlocks()).toEqual(blocks)
    expect(chain.getBlock(halfway.hash)).toBeUndefined()
  })
})

describe('listeners', () => {
  test('may unsubscribe twice, and be subscribed twice', () => {
    const chain = createChain()
    const listener = vi.fn()
    const unsubscribe = chain.subscribe(listener)
    chain.subscribe(listener)
    unsubscribe()
    unsubscribe()
    chain.mine()
    expect(listener).toHaveBeenCalledTimes(1)
  })

  test('all hear updates in order when one of them mines', () => {
    const chain = createChain()
    const heard = []
    chain.subscribe(({ applied }) => applied[0].number < 3 && chain.mine())
    chain.subscribe(({ applied }) => heard.push(applied[0].number))
    chain.mine()
    expect(heard).toEqual([1, 2, 3])
  })

  test('hear nothing from before they joined or after they left', () => {
    const chain = createChain()
    const [joining, leaving] = [vi.fn(), vi.fn()]
    chain.subscribe(() => {
      leave()
      chain.subscribe(joining)
    })
    const leave = chain.subscribe(leaving)
    chain.mine()
    expect([joining.mock.calls, leaving.mock.calls]).toEqual([[], []])
  })

  test('are not stopped by one that throws, and no error is lost', () => {
    const chain = createChain()
    const errors = [new Error('first'), new Error('second')]
    const failWith = (error) => () => {
      throw error
    }
    const after = vi.fn()
    chain.subscribe(failWith(errors[0]))
    chain.subscribe(after)
    expect(thrownBy(() => chain.mine())).toBe(errors[0])
    chain.subscribe(failWith(errors[1]))
    expect(thrownBy(() => chain.mine()).errors).toEqual(errors)
    expect(after).toHaveBeenCalledTimes(2)
    expect(chain.getLastBlock().number).toBe(2)
  })
})

describe('bad input', () => {
  test.each([
    [() => createChain(null), /options must be an object/],
    [() => createChain({ dificulty: 1 }), /no option "dificulty"/],
    [() => createChain({ difficulty: 1.5 }), /difficulty must be/],
    [() => createChain({ difficulty: 257 }), /difficulty must be/],
    [() => createChain({ seed: Number.NaN }), /seed must be/],
    [() => createChain({ consensus: {} }), /consensus must be/],
    [() => createChain({ consensus: null }), /consensus must be/],
    [() => createChain({ difficulty: 1, consensus: proofOfWork() }), /give `difficulty` to/],
    [() => proofOfWork({ retargetEvery: 0 }), /retargetEvery must be/],
    [() => createChain({ difficulty: 33 }).mine(), /mineBlock/],
    [() => createChain().mine(note('x')), /actions must be an array/],
    [() => createChain().mine([], { parent: 0 }), /parent must be the hash/],
    [() => createChain().mine([], { miner: 1 }), /miner must be/],
    [() => chainOf(1).chain.mine([], { timestamp: 11 }), /not before the parent's 12/],
    [() => chainOf(1).chain.reorg({ depth: 2 }), /from 0 to the height, 1/],
    [() => chainOf(1).chain.reorg({ depth: -1 }), /depth must be/],
    [
      () => chainOf(1).chain.reorg({ depth: 1, blocks: [note('x')] }),
      /each of `blocks` must be an array/,
    ],
    [() => createChain().setHead('0x12'), /a block that this chain knows/],
    [() => createChain().getBlock(1n), /number or a hash, but got 1n/],
    [() => createChain().replaceChain([]), /genesis first/],
    [() => createChain().subscribe(), /listener must be a function/],
  ])('is a UsageError that says what to do (%#)', (call, message) => {
    expect(call).toThrow(UsageError)
    expect(call).toThrow(message)
  })

  test.each([
    [null, /must be an object/],
    [{ payload: 1 }, /type must be/],
    [{ type: 'A', from: 1 }, /from must be/],
    [{ type: 'A', address: null }, /address must be/],
    [{ type: 'A', nonce: -1 }, /nonce must be/],
    [{ type: 'A', meta: 1 }, /no field "meta"/],
    [note({ call() {} }), /payload\.call is a function/],
    [{ ...createChain().submit(note('x')), payload: 'y' }, /leave out `hash`/],
    [note('x'.repeat(2 ** 24)), /at most 100000 actions and 16777216 bytes/],
    [note('é'.repeat(2 ** 23)), /16777216 bytes/],
    [note(new Uint8Array(2 ** 28)), /16777216 bytes/],
  ])('is an InvalidActionError, from submit and from mine (%#)', (action, message) => {
    const chain = createChain()
    for (const call of [() => chain.submit(action), () => chain.mine([action])]) {
      const error = thrownBy(call)
      expect(error).toBeInstanceOf(InvalidActionError)
      expect(error.message).toMatch(message)
    }
    expect([chain.getPending(), chain.getLastBlock().number]).toEqual([[], 0])
  })

  test('is refused by its length alone when a block has too many actions', () => {
    expect(() => createChain().mine(Array(100_001))).toThrow(/at most 100000 actions/)
  })
})
