import { type Chain, chainSeam } from '../../chain/surface.js'
import { check, isCount } from '../../core/checks.js'
import { oneLine } from '../../core/text.js'
import type { BlockRef } from '../../core/types.js'

/** What a diagram needs of a block. */
export interface TreeBlock extends BlockRef {
  readonly parentHash: string
  readonly actions?: readonly { readonly type: string }[]
}

export interface Branching<B extends TreeBlock = TreeBlock> {
  readonly block: B
  /** The one that leads to the head comes last, or else the one that reaches highest. */
  readonly children: Branching<B>[]
  parent?: Branching<B>
  isWinning: boolean
  /** Whose head it is. */
  readonly marks: string[]
  /** The highest block number at or after this block. */
  reach: number
}

export interface Tree<B extends TreeBlock = TreeBlock> {
  /** More than one when the list has gaps. */
  readonly roots: readonly Branching<B>[]
  /** Parents before their children. */
  readonly all: readonly Branching<B>[]
}

/** A chain, the chains of a network's nodes, or any blocks. */
export type Drawable<B> =
  Chain | { readonly nodes: Readonly<Record<string, { readonly chain: Chain }>> } | readonly B[]

function chainsOf(source: unknown): [mark: string, chain: Chain][] {
  if (chainSeam.find(source)) return [['head', source as Chain]]
  const nodes = Object.entries<{ chain: Chain }>(Object(source).nodes ?? {})
  return nodes.flatMap(([name, node]) => (chainSeam.find(node?.chain) ? [[name, node.chain]] : []))
}

/** Links blocks, given in any order, to their parents. */
export function readTree<B extends TreeBlock>(source: Drawable<B>, headHash?: string): Tree<B> {
  const chains = chainsOf(source)
  const known = chains.flatMap(([, chain]) => [...chain.getBlocks(), ...chain.getOrphans()])
  const blocks = (chains.length > 0 ? known : source) as readonly B[]
  check(
    Array.isArray(blocks),
    "drawTree's argument",
    'a chain, a network, or an array of blocks',
    blocks,
  )

  const byHash = new Map<string, Branching<B>>()
  for (const block of blocks) {
    check(
      isCount(block?.number),
      "each block's number",
      'a whole number (not a bigint or a string)',
      block?.number,
    )
    check(typeof block.hash === 'string', "each block's hash", 'a string', block.hash)
    if (!byHash.has(block.hash))
      byHash.set(block.hash, {
        block,
        children: [],
        isWinning: false,
        marks: [],
        reach: block.number,
      })
  }
  const all = [...byHash.values()].sort((a, b) => a.block.number - b.block.number)
  for (const node of all) {
    const parent = byHash.get(node.block.parentHash)
    // Numbers must rise, which also rules out cycles.
    if (!parent || parent.block.number >= node.block.number) continue
    node.parent = parent
    parent.children.push(node)
  }
  for (const { parent, reach } of [...all].reverse())
    if (parent) parent.reach = Math.max(parent.reach, reach)

  const highest = all.find(({ block }) => block.number === all.at(-1)?.block.number)
  const heads =
    headHash === undefined && chains.length > 0
      ? chains.map(([mark, chain]) => [mark, chain.getLastBlock().hash] as const)
      : [['head', headHash ?? highest?.block.hash] as const]
  for (const [mark, hash] of heads) {
    const head = byHash.get(hash as string)
    check(head !== undefined || hash === undefined, 'head', 'the hash of one of the blocks', hash)
    head?.marks.push(oneLine(mark))
    for (let node = head; node && !node.isWinning; node = node.parent) node.isWinning = true
  }
  for (const { children } of all)
    children.sort((a, b) => Number(a.isWinning) - Number(b.isWinning) || a.reach - b.reach)

  return { roots: all.filter(({ parent }) => !parent), all }
}
