import { check, isCount } from '../core/checks.js'
import { InvalidActionError } from '../core/errors.js'
import type { Action, Transaction } from '../core/types.js'
import { ancestryOf, type BlockTree, type TreeNode } from './blockTree.js'
import { merkleRoot } from './hashing.js'
import type { Mempool } from './mempool.js'
import type { Candidate } from './mining.js'
import type { Salts } from './salts.js'
import { hashTransaction, readTransactions } from './transactions.js'
import type { Consensus, MineOptions } from './types.js'
import { FIELD_RULES, findConflict } from './validation.js'

/** Turns what a user gives into transactions and blocks that every peer will accept. */
export interface Builder {
  /** Transactions that can extend the branch of `parent`. */
  buildTransactions(actions: readonly Action[], parent: TreeNode): readonly Transaction[]
  /** Without a list of actions, it takes the pending ones that the branch can hold. */
  buildBlock(parent: TreeNode, actions?: readonly Action[], options?: MineOptions): Candidate
}

export function createBuilder(
  tree: BlockTree,
  mempool: Mempool,
  salts: Salts,
  consensus: Consensus,
): Builder {
  /** Blocks loaded from a chain with the same seed have used this chain's next salts already. */
  function unused(fromSalt: (salt: string) => string): string {
    for (;;) {
      const claim = fromSalt(salts.next())
      if (!tree.isClaimed(claim) && !mempool.has(claim)) return claim
    }
  }

  function refuse(_reason: string, problem: string): never {
    throw new InvalidActionError(problem)
  }

  function buildTransactions(actions: readonly Action[], parent: TreeNode): readonly Transaction[] {
    check(Array.isArray(actions), 'actions', 'an array like [{ type, payload }]', actions)
    const transactions = readTransactions(actions, refuse, (content) =>
      unused((salt) => hashTransaction(content, salt)),
    )
    const conflict = findConflict(transactions, parent, tree)
    return conflict ? refuse(conflict.reason, conflict.problem) : transactions
  }

  function buildBlock(
    parent: TreeNode,
    actions?: readonly Action[],
    { miner, timestamp }: MineOptions = {},
  ): Candidate {
    const [isMiner, expectedMiner] = FIELD_RULES.miner
    check(isMiner(miner), 'miner', expectedMiner, miner)
    const earliest = parent.block.timestamp
    const isTime = timestamp === undefined || (isCount(timestamp) && timestamp >= earliest)
    check(isTime, 'timestamp', `whole seconds, not before the parent's ${earliest}`, timestamp)

    const transactions =
      actions === undefined
        ? mempool.select((pending) => !findConflict([pending], parent, tree))
        : buildTransactions(actions, parent)
    return {
      ...consensus.prepare(ancestryOf(parent), { miner, timestamp }),
      number: parent.block.number + 1,
      parentHash: parent.block.hash,
      merkleRoot: merkleRoot(transactions),
      salt: unused((salt) => salt),
      nonce: 0,
      actions: transactions,
    }
  }

  return { buildTransactions, buildBlock }
}
