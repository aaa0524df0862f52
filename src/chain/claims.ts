// A claim is what can stand only once on a branch: a transaction's hash, its sender and nonce, or a
// block's salt. This index finds a claim on any branch without reading that branch's blocks.

import { describe } from '../core/checks.js'
import type { InvalidActionReason } from '../core/errors.js'
import type { Transaction } from '../core/types.js'
import { ancestorOf, type TreeNode } from './ancestry.js'
import type { Block } from './types.js'

export const claimsOf = ({ hash, from, nonce }: Transaction): string[] =>
  from === undefined || nonce === undefined ? [hash] : [hash, `${nonce}:${from}`]

function claimsIn({ salt, actions }: Block): string[] {
  const claims = [salt]
  for (const transaction of actions) claims.push(...claimsOf(transaction))
  return claims
}

/** The blocks that have one claim. No two of them are on one branch. */
interface Holders {
  readonly all: TreeNode[]
  /** If any of them is on the winning branch, it is this one. */
  winner: TreeNode
}

export interface Claims {
  add(node: TreeNode): void
  /** Only for the block that was added last. */
  remove(node: TreeNode): void
  /** For a block that has joined the winning branch. */
  promote(node: TreeNode): void
  /** Whether any block has it. */
  has(claim: string): boolean
  /** The block that holds a claim on the branch that ends at `tip`. */
  find(claim: string, tip: TreeNode): Block | undefined
}

/** `branch` is the tree's winning branch, genesis first. */
export function createClaims(branch: readonly TreeNode[]): Claims {
  const holders = new Map<string, Holders>()
  /** Of the blocks that a search has passed on a side branch. */
  const passed = new WeakMap<TreeNode, Set<string>>()

  /** Goes through the holders and down the branch by turns, as either can be long. */
  function find(claim: string, tip: TreeNode): Block | undefined {
    const found = holders.get(claim)
    if (!found) return undefined
    const { all, winner } = found
    let node = tip
    for (const holder of all) {
      if (branch[node.block.number] === node) {
        const { number } = winner.block
        return branch[number] === winner && number <= node.block.number ? winner.block : undefined
      }
      if (ancestorOf(tip, holder.block.number) === holder) return holder.block
      if (!passed.has(node)) passed.set(node, new Set(claimsIn(node.block)))
      if (passed.get(node)?.has(claim)) return node.block
      node = node.parent as TreeNode
    }
    return undefined
  }

  return {
    add(node) {
      for (const claim of claimsIn(node.block))
        if (!holders.get(claim)?.all.push(node)) holders.set(claim, { all: [node], winner: node })
    },
    remove({ block }) {
      for (const claim of claimsIn(block)) {
        const all = holders.get(claim)?.all
        all?.pop()
        if (all?.length === 0) holders.delete(claim)
      }
    },
    promote(node) {
      for (const claim of claimsIn(node.block)) (holders.get(claim) as Holders).winner = node
    },
    has: (claim) => holders.has(claim),
    find,
  }
}

/** Looks for a hash, or a `from` and `nonce`, that would stand twice on the branch of `parent`. */
export function findConflict(
  transactions: readonly Transaction[],
  parent: TreeNode,
  claims: Claims,
): { reason: InvalidActionReason; problem: string } | undefined {
  const seen = new Set<string>()
  for (const transaction of transactions) {
    for (const claim of claimsOf(transaction)) {
      const holder = claims.find(claim, parent)
      if (holder || seen.has(claim)) return describeConflict(transaction, claim, holder)
      seen.add(claim)
    }
  }
  return undefined
}

function describeConflict({ hash, from, nonce }: Transaction, claim: string, holder?: Block) {
  const place = holder ? `block ${holder.number} of this branch` : 'this block'
  return claim === hash
    ? {
        reason: 'duplicate-transaction' as const,
        problem: `transaction ${hash} is already in ${place}. Without \`hash\` it is a new one.`,
      }
    : {
        reason: 'duplicate-nonce' as const,
        problem: `${describe(from)} has already used nonce ${nonce} in ${place}. Use another nonce.`,
      }
}
