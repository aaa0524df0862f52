import { createChain, createStore, defineReducer, table } from 'chainfold'
import { expect, test } from 'vitest'

const tally = defineReducer({
  initialState: { counts: table() },
  on: { Vote: ({ counts }, { payload }) => counts.set(payload, (counts.get(payload) ?? 0) + 1) },
})
const vote = (payload) => [{ type: 'Vote', payload }]
const counts = (store) => store.getState().tally.counts.toJSON()

test('follows 100,000 blocks and a reorg 10,000 deep without overflowing the stack', async () => {
  const chain = createChain({ difficulty: 0 })
  const live = createStore({ source: chain, reducers: { tally }, finality: 10_000 })
  const first = live.getState()
  for (let count = 0; count < 100_000; count++) chain.mine(vote('a'))
  const remote = createStore({
    source: { ...chain },
    reducers: { tally },
    finality: Number.POSITIVE_INFINITY,
  })
  await remote.sync()

  const moved = chain
    .getBlocks()
    .slice(-10_000)
    .map((block) => [...block.actions, ...vote('b')])
  chain.reorg({ depth: 10_000, blocks: moved.slice(5000).concat(Array(5001).fill([])) })
  await remote.sync()

  const copy = createChain({ difficulty: 0 })
  const loaded = createStore({ source: copy, reducers: { tally } })
  expect(copy.replaceChain(chain.getBlocks())).toBe(true)

  expect(first.tally.counts.size).toBe(0)
  for (const store of [live, remote, loaded]) expect(counts(store)).toEqual({ a: 95_000, b: 5000 })
  expect(chain.getPending()).toHaveLength(5000)
  expect(remote.why(['tally', 'counts', 'a'])).toHaveLength(95_000)
})

test('takes a block with the most actions allowed', () => {
  const chain = createChain()
  const store = createStore({ source: chain, reducers: { tally } })
  chain.mine(Array(100_000).fill(vote('a')[0]))
  expect(counts(store)).toEqual({ a: 100_000 })
  chain.submit(vote('b')[0])
  chain.reorg({ depth: 1 })
  chain.mine()
  expect([counts(store), chain.getPending().length]).toEqual([{ a: 100_000 }, 1])
})
