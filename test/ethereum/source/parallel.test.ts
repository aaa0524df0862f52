// Time here is virtual, so these count round trips.
import { expect, test, vi } from 'vitest'
import { fakeTimers, followNode, grown, tap, transfer, valuesIn } from '../../helpers/ethereum.js'

const farAway = (provider, ms) =>
  tap(provider, async (_, next) => {
    await new Promise((resume) => setTimeout(resume, ms))
    return next()
  })

async function roundTripsOf(work) {
  const began = Date.now()
  const done = work().then(() => Date.now())
  await vi.runAllTimersAsync()
  return ((await done) - began) / 100
}

test('a first sync, and a deep reorg, use `concurrency`', async () => {
  fakeTimers()
  const { chain, provider } = grown(2000, (number) => number % 100 === 0)
  const { sync, seen } = followNode(farAway(provider, 100))
  expect(await roundTripsOf(sync)).toBeLessThan(85)
  chain.reorg({ depth: 120 })
  expect(await roundTripsOf(sync)).toBeLessThan(90)
  expect(seen()).toEqual(valuesIn(chain.getBlocks()))
})

test.each([false, true])(
  'a store keeps up with 4 blocks a second. Transactions: %s',
  async (transactions) => {
    fakeTimers()
    const { chain, provider } = grown(1)
    const { store } = followNode(farAway(provider, 150), { transactions })
    store.start()
    let mostBehind = 0
    for (let number = 2; number < 500; number++) {
      chain.mine([transfer(number)])
      await vi.advanceTimersByTimeAsync(250)
      mostBehind = Math.max(mostBehind, number - (store.getHead()?.number ?? 0))
    }
    expect(mostBehind).toBeLessThanOrEqual(20)
  },
)
