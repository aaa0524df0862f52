import { type Chain, wrapChain } from '../chain/surface.js'

/** The chain as the indexer holds it. `afterReads` calls back in a microtask, never inside a read. */
export function tapReads(original: Chain): {
  chain: Chain
  afterReads(count: number, callback: () => void): () => void
} {
  let armed: { left: number; callback(): void } | undefined
  const tapped =
    <Args extends unknown[], Result>(read: (...args: Args) => Result) =>
    (...args: Args): Result => {
      const current = armed
      if (current && --current.left === 0)
        queueMicrotask(() => armed === current && current.callback())
      return read(...args)
    }
  const { getBlock, getBlocks, getLastBlock } = original
  const chain = wrapChain(original, {
    getBlock: tapped(getBlock),
    getBlocks: tapped(getBlocks),
    getLastBlock: tapped(getLastBlock),
  })

  return {
    chain,
    afterReads(left, callback) {
      armed = { left, callback }
      return () => {
        armed = undefined
      }
    },
  }
}
