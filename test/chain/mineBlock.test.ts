import { createChain, UsageError } from 'chainfold'
import { expect, test } from 'vitest'
import { note } from '../helpers/branches.js'

test('solves the block that mine would, and leaves adding it to the caller', async () => {
  const [chain, twin] = [createChain({ difficulty: 15 }), createChain({ difficulty: 15 })]
  const pending = chain.submit(note('x'))
  twin.submit(note('x'))
  const progress = []
  const block = await chain.mineBlock(undefined, { onProgress: (p) => progress.push(p.attempts) })
  expect(block).toEqual(twin.mine())
  expect(progress.at(-1)).toBe(block.nonce + 1)
  expect([chain.getBlock(block.hash), chain.getPending()]).toEqual([undefined, [pending]])
  chain.addBlock(block)
  expect([chain.getLastBlock(), chain.getPending()]).toEqual([block, []])
})

test('lets timers run between reports, and stops when it is aborted', async () => {
  const controller = new AbortController()
  const progress = []
  const mining = createChain({ difficulty: 200 }).mineBlock([], {
    signal: controller.signal,
    onProgress({ attempts }) {
      if (progress.push(attempts) === 3) setTimeout(() => controller.abort())
    },
  })
  await expect(mining).rejects.toMatchObject({ name: 'AbortError' })
  expect(progress).toEqual([8192, 16_384, 24_576])
})

test('rejects with the reason of a signal that is aborted already', async () => {
  await expect(createChain().mineBlock([], { signal: AbortSignal.abort('no') })).rejects.toBe('no')
})

test('gives two different blocks when called twice at once', async () => {
  const chain = createChain()
  const [a, b] = await Promise.all([chain.mineBlock([]), chain.mineBlock([])])
  expect(a.hash).not.toBe(b.hash)
})

test.each([{ signal: {} }, { onProgress: 1 }, { onprogress() {} }])(
  'rejects %o',
  async (options) => {
    await expect(createChain().mineBlock([], options)).rejects.toThrow(UsageError)
  },
)
