import { type Block, type Chain, internalsOfChain } from '../../chain/surface.js'
import type { BlockRef } from '../../core/types.js'
import type { NetworkSettings } from './options.js'
import type { NetworkEvent, NetworkStats } from './types.js'

/** Reads the event log, and asks the chains which branch is winning. */
export function computeStats(
  events: readonly NetworkEvent[],
  chains: ReadonlyMap<string, Chain>,
  { consensus, mayDisagree }: NetworkSettings,
): NetworkStats {
  const minerOf = new Map<string, string>()
  const withheld = new Map<string, string[]>()
  const reorgDepths: Record<number, number> = {}
  for (const event of events) {
    if (event.type === 'withhold') withheld.set(event.node, [])
    else if (event.type === 'publish') withheld.delete(event.node)
    else if (event.type === 'head' && event.depth > 0) {
      reorgDepths[event.depth] = (reorgDepths[event.depth] ?? 0) + 1
    } else if (event.type === 'mined') {
      minerOf.set(event.block.hash, event.node)
      withheld.get(event.node)?.push(event.block.hash)
    }
  }
  for (const hash of [...withheld.values()].flat()) minerOf.delete(hash)

  const workOf = (branch: Block[]): bigint =>
    branch.reduce((sum, block) => sum + consensus.work(block), 0n)
  const winning = [...chains.values()]
    .map((chain) => chain.getBlocks().filter(({ hash }) => minerOf.has(hash)))
    .map((branch) => ({ branch, work: workOf(branch) }))
    .reduce((best, next) => (next.work > best.work ? next : best)).branch

  const counts = new Map([...chains.keys()].map((name) => [name, 0]))
  for (const { hash } of winning) {
    const name = minerOf.get(hash) as string
    counts.set(name, (counts.get(name) ?? 0) + 1)
  }
  const blocks = minerOf.size
  const orphans = blocks - winning.length
  return {
    blocks,
    orphans,
    orphanRate: orphans / (blocks || 1),
    reorgDepths,
    blocksByNode: Object.fromEntries(counts),
    ...(mayDisagree && { branches: branchesOf(chains) }),
  }
}

function branchesOf(chains: ReadonlyMap<string, Chain>): NetworkStats['branches'] {
  const tips = [...chains].map(([name, chain]) => ({
    name,
    ...internalsOfChain(chain).tree.head(),
  }))
  const branches = new Map<string, { head: BlockRef; nodes: string[] }>()
  for (const { name, block } of tips.sort((a, b) => Number(b.totalWork - a.totalWork))) {
    const { number, hash } = block
    if (!branches.get(hash)?.nodes.push(name))
      branches.set(hash, { head: { number, hash }, nodes: [name] })
  }
  return [...branches.values()]
}
