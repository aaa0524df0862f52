import {
  batch,
  createChain,
  createStore,
  createTracker,
  loadChain,
  memoryStorage,
  openChain,
  saveChain,
} from 'chainfold'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { thrownBy } from '../helpers/branches.js'

const bid = (payload, from?, nonce?) => ({ type: 'Bid', payload, from, nonce })
const payloads = (transactions) => transactions.map(({ payload }) => payload)
const priority = ({ payload }) => payload
const FORGED = new Error('forged')
function verify({ payload }) {
  if (payload < 0) throw FORGED
}

describe('verify', () => {
  const loose = createChain({ seed: 'loose' })
  const bad = loose.mine([bid(-1)])

  test.each([
    ['submit', 'InvalidActionError', (chain) => chain.submit(bid(-1))],
    ['mine', 'InvalidActionError', (chain) => chain.mine([bid(1), bid(-1)])],
    ['reorg', 'InvalidActionError', (chain) => chain.reorg({ depth: 0, blocks: [[], [bid(-1)]] })],
    ['addBlock', 'InvalidBlockError', (chain) => chain.addBlock(bad)],
    ['replaceChain', 'InvalidBlockError', (chain) => chain.replaceChain(loose.getBlocks())],
  ])('refuses in %s, and nothing changes', (_, name, call) => {
    const chain = createChain({ verify })
    expect(thrownBy(() => call(chain))).toMatchObject({ name, reason: 'verify', cause: FORGED })
    expect([chain.getBlocks().length, chain.getOrphans(), chain.getPending()]).toEqual([1, [], []])
  })

  test('refuses in mineBlock', async () => {
    await expect(createChain({ verify }).mineBlock([bid(-1)])).rejects.toMatchObject({
      reason: 'verify',
    })
  })

  test('refuses a saved block, and a saved pending transaction', () => {
    const waiting = createChain()
    waiting.submit(bid(-1))
    for (const chain of [loose, waiting]) {
      const text = saveChain(chain)
      expect(thrownBy(() => loadChain(text, { verify }))).toMatchObject({
        name: 'StorageError',
        cause: { reason: 'verify' },
      })
      expect(loadChain(text).getPending()).toEqual(chain.getPending())
    }
  })

  test('runs before a forgery can replace anything', () => {
    const chain = createChain({ verify })
    const honest = chain.submit(bid(1, 'alice', 0))
    expect(() => chain.submit(bid(-1, 'alice', 0))).toThrow('forged')
    expect(chain.getPending()).toEqual([honest])
  })

  test('runs once for each transaction, whatever happens to it', () => {
    const seen = []
    const chain = createChain({ verify: (each) => verify(seen[seen.push(each) - 1]) })
    const transaction = chain.submit(bid(1))
    chain.mine()
    chain.reorg({ depth: 1, blocks: [[], [transaction]] })
    const peer = createChain({ seed: 'peer' })
    for (const list of [[transaction], [], []]) peer.mine(list)
    chain.replaceChain(peer.getBlocks())
    for (let time = 0; time < 2; time++) expect(() => chain.addBlock(bad)).toThrow('forged')
    expect(payloads(seen)).toEqual([1, -1])
  })

  test('does not trust a known hash on other content', () => {
    const chain = createChain({ verify })
    const honest = chain.submit(bid(1))
    expect(() => chain.mine([{ ...honest, payload: -1 }])).toThrow(/hash/)
  })

  test.each([() => false, async () => {}, () => Promise.reject(FORGED)])(
    'does not take the answer of %s for a pass',
    (answer) => {
      expect(() => createChain({ verify: answer }).submit(bid(1))).toThrow(
        'Return nothing, or throw',
      )
    },
  )

  test('gets a batch whole', () => {
    const types = []
    createChain({ verify: ({ type }) => void types.push(type) }).submit(batch([bid(1), bid(2)]))
    expect(types).toEqual(['chainfold/batch'])
  })
})

describe('priority', () => {
  test('mines the highest first, a tie in order, and a sender by nonce', () => {
    const chain = createChain({ priority })
    for (const each of [bid(9n, 'a', 1), bid(5, 'b', 0), bid(2, 'a', 0), bid(5n), bid(7)])
      chain.submit(each)
    expect(payloads(chain.getPending())).toEqual([7, 5, 5n, 2, 9n])
    expect(payloads(chain.mine().actions)).toEqual([7, 5, 5n, 2, 9n])
  })

  test('always takes the best transaction whose turn it is', () => {
    const offers = fc.uniqueArray(fc.tuple(fc.nat(3), fc.nat(4)), { selector: String })
    const property = fc.property(offers, fc.infiniteStream(fc.nat(1000)), (pairs, fees) => {
      const chain = createChain({ priority, difficulty: 0 })
      const left = new Set(
        pairs.map(([from, nonce], index) =>
          chain.submit(bid(fees.next().value * 100 + index, `${from}`, nonce)),
        ),
      )
      for (const taken of chain.mine().actions) {
        const ready = [...left].filter(
          (a) => ![...left].some((b) => b.from === a.from && b.nonce < a.nonce),
        )
        expect(taken.payload).toBe(Math.max(...payloads(ready)))
        left.delete(ready.find(({ hash }) => hash === taken.hash))
      }
      expect(left.size).toBe(0)
    })
    fc.assert(property, { seed: 25, numRuns: 100 })
  })

  test('lets only a higher one replace', () => {
    const chain = createChain({ priority })
    const first = chain.submit(bid(5, 'a', 0))
    for (const fee of [4, 5])
      expect(thrownBy(() => chain.submit(bid(fee, 'a', 0))).reason).toBe('priority')
    expect(chain.submit(first)).toEqual(first)
    chain.submit(bid(6, 'a', 0))
    expect(payloads(chain.getPending())).toEqual([6])
  })

  test.each([Number.NaN, '1', undefined])('refuses a priority of %s', (rank) => {
    expect(() => createChain({ priority: () => rank }).submit(bid(1))).toThrow(
      'a number or a bigint',
    )
  })
})

test('maxActions leaves the rest pending, and refuses a fuller block', () => {
  const chain = createChain({ maxActions: 2 })
  for (const fee of [1, 2, 3]) chain.submit(bid(fee))
  expect([payloads(chain.mine().actions), payloads(chain.getPending())]).toEqual([[1, 2], [3]])
  const three = [bid(1), bid(2), bid(3)]
  expect(thrownBy(() => chain.mine(three)).reason).toBe('too-many')
  expect(thrownBy(() => chain.addBlock(createChain({ seed: 1 }).mine(three))).reason).toBe(
    'too-many',
  )
})

test.each([{ verify: true }, { priority: 1 }, { maxActions: 0 }, { maxActions: 1.5 }])(
  'refuses the rule %j',
  (rule) => {
    expect(thrownBy(() => createChain(rule))).toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(Object.keys(rule)[0]),
    })
  },
)

test('no rule changes a hash', () => {
  const [plain, ruled] = [{}, { verify, priority, maxActions: 5 }].map((rules) =>
    createChain(rules).mine([bid(1)]),
  )
  expect(ruled).toEqual(plain)
})

test('reorg gives each new block its miner', () => {
  const { applied } = createChain().reorg({ depth: 0, blocks: [[], []], miner: 'eve' })
  expect(applied.map(({ miner }) => miner)).toEqual(['eve', 'eve'])
})

describe('drop', () => {
  test('says whether the transaction was pending, and frees its nonce', () => {
    const chain = createChain({ priority })
    const [mined] = chain.mine([bid(1)]).actions
    const { hash } = chain.submit(bid(9, 'a', 0))
    expect([hash, hash, mined.hash, 'other'].map((each) => chain.drop(each))).toEqual([
      true,
      false,
      false,
      false,
    ])
    chain.submit(bid(2, 'a', 0))
    expect(payloads(chain.mine().actions)).toEqual([2])
  })

  test('is noticed by a tracker', () => {
    const chain = createChain()
    const tracker = createTracker(createStore({ source: chain, reducers: {} }))
    const { hash } = chain.submit(bid(1))
    tracker.track(hash)
    expect(tracker.list()).toMatchObject([{ status: 'pending' }])
    chain.drop(hash)
    expect(tracker.list()).toMatchObject([{ status: 'failed', cause: 'rejected' }])
  })

  test('is saved, as is the order of a tie', async () => {
    const storage = memoryStorage()
    const chain = await openChain({ storage, priority })
    const [gone] = [bid(3), bid(1, 'a'), bid(1, 'b'), bid(2)].map((each) => chain.submit(each))
    await chain.flush()
    chain.drop(gone.hash)
    await chain.close()
    const reopened = await openChain({ storage, priority })
    expect(reopened.getPending()).toEqual(chain.getPending())
    await reopened.close()
  })
})
