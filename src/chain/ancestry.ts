import type { Ancestry, Block } from './types.js'

/** A block in the tree. */
export interface TreeNode {
  readonly block: Block
  /** The work of this block and all its ancestors. */
  readonly totalWork: bigint
  /** The state of the chain's contract after this block. */
  readonly contractState: unknown
  readonly parent?: TreeNode
  /** A more distant ancestor, which lets `ancestorOf` take a logarithmic number of steps. */
  readonly shortcut?: TreeNode
}

export function ancestorOf(tip: TreeNode, number: number): TreeNode {
  let node = tip
  while (node.parent && node.block.number > number) {
    node = node.shortcut && node.shortcut.block.number >= number ? node.shortcut : node.parent
  }
  return node
}

/** Block 12 (1100 in binary) has a shortcut to block 8 (1000), and block 8 to block 0. */
export const shortcutAfter = (parent: TreeNode): TreeNode =>
  ancestorOf(parent, (parent.block.number + 1) & parent.block.number)

export const ancestryOf = (parent: TreeNode): Ancestry => ({
  parent: parent.block,
  getAncestor: (number) => ancestorOf(parent, number).block,
})
