// Every known block, orphans too, and which of them is the head. The tree validates nothing.
//
//     genesis ─ A1 ─ A2 ─ A3           orphans
//                 └─ B2 ─ B3 ─ B4      the winning branch, which ends at the head

import type { HeadChange } from '../core/types.js'
import { shortcutAfter, type TreeNode } from './ancestry.js'
import { createClaims } from './claims.js'
import type { Block } from './types.js'

export type BlockTree = ReturnType<typeof createBlockTree>

export function createBlockTree(
  genesis: Block,
  contractState: unknown,
  workOf: (block: Block) => bigint,
) {
  const root: TreeNode = { block: genesis, totalWork: 0n, contractState }
  const nodes = new Map([[genesis.hash, root]])
  /** The winning branch, genesis first, so a block's number is its index. */
  const branch = [root]
  const isWinning = (node: TreeNode): boolean => branch[node.block.number] === node
  // An index that finds a transaction on any branch, so that none is mined twice.
  const claims = createClaims(branch)
  let addedInAttempt: TreeNode[] | undefined

  function add(block: Block, parent: TreeNode, contractState: unknown): TreeNode {
    const totalWork = parent.totalWork + workOf(block)
    const node = { block, totalWork, contractState, parent, shortcut: shortcutAfter(parent) }
    nodes.set(block.hash, node)
    claims.add(node)
    addedInAttempt?.push(node)
    return node
  }

  /** Makes the branch that ends at `head` the winning one. No block is deleted. */
  function moveHead(head: TreeNode): HeadChange<Block> {
    const joining: TreeNode[] = []
    let fork = head
    for (; !isWinning(fork); fork = fork.parent as TreeNode) joining.push(fork)
    const leaving = branch.splice(fork.block.number + 1).reverse()
    for (const node of joining.reverse()) {
      branch.push(node)
      claims.promote(node)
    }
    return Object.freeze({ reverted: blocksOf(leaving), applied: blocksOf(joining) })
  }

  /** Runs `attempt`, and forgets the blocks that it added if it throws. */
  function atomically<T>(attempt: () => T): T {
    const added: TreeNode[] = []
    addedInAttempt = added
    try {
      return attempt()
    } catch (error) {
      for (const node of added.reverse()) {
        nodes.delete(node.block.hash)
        claims.remove(node)
      }
      throw error
    } finally {
      addedInAttempt = undefined
    }
  }

  return {
    branch: branch as readonly TreeNode[],
    claims,
    head: (): TreeNode => branch.at(-1) as TreeNode,
    get: (hash: string): TreeNode | undefined => nodes.get(hash),
    getOrphans: (): Block[] =>
      [...nodes.values()].flatMap((node) => (isWinning(node) ? [] : node.block)),
    add,
    moveHead,
    atomically,
  }
}

const blocksOf = (nodes: readonly TreeNode[]): readonly Block[] =>
  Object.freeze(nodes.map((node) => node.block))
