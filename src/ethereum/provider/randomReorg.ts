import type { Block, Chain } from '../../chain/surface.js'
import { InvalidActionError } from '../../core/errors.js'
import type { Random } from '../../core/random.js'
import type { HeadChange, Transaction } from '../../core/types.js'

/**
 * Replaces 1 to `maxDepth` blocks by as many, or one more. The first of their transactions move to
 * new blocks, in order, and the rest go back to the mempool. At genesis it does nothing.
 */
export function randomReorg(
  chain: Chain,
  random: Random,
  maxDepth: number,
): HeadChange<Block> | undefined {
  const below = (limit: number): number => Math.floor(random() * limit)
  const height = chain.getLastBlock().number
  if (height === 0) return undefined
  const depth = 1 + below(Math.min(maxDepth, height))
  const blocks = Array.from({ length: depth + below(2) }, (): Transaction[] => [])

  const orphaned = Array.from(
    { length: depth },
    (_, index) => (chain.getBlock(height - depth + 1 + index) as Block).actions,
  ).flat()
  const moved = orphaned.slice(0, below(orphaned.length + 1))
  const places = moved.map(() => below(blocks.length)).sort((a, b) => a - b)
  for (const [index, transaction] of moved.entries())
    blocks[places[index] as number]?.push(transaction)

  try {
    return chain.reorg({ depth, blocks })
  } catch (error) {
    // A contract may refuse a transaction in another block, and a block may be too large.
    if (!(error instanceof InvalidActionError)) throw error
    return chain.reorg({ depth, blocks: blocks.map(() => []) })
  }
}
