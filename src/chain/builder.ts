import { check, isCount } from '../core/checks.js'
import type { InvalidActionError } from '../core/errors.js'
import type { Action, Transaction } from '../core/types.js'
import { ancestryOf, type TreeNode } from './ancestry.js'
import type { BlockTree } from './blockTree.js'
import { findConflict } from './claims.js'
import { asContractBlock, endBlock, type Progress, runTransaction } from './contract.js'
import { hashTransaction } from './hashing.js'
import type { Mempool } from './mempool.js'
import type { Candidate } from './mining.js'
import type { Salts } from './salts.js'
import { merkleRootOf, readTransactions, refuseAction, sizeOf } from './transactions.js'
import type { Block, ContractBlock, MineOptions, Rejection, Rules } from './types.js'
import { FIELD_RULES } from './validation.js'
import type { Verifier } from './verifier.js'

/** Turns what a user gives into transactions and blocks that every peer will accept. */
export interface Builder {
  /** Transactions that can extend the branch of `parent`. */
  buildTransactions(actions: readonly Action[], parent: TreeNode): readonly Transaction[]
  /** Without a list of actions, it takes the pending ones that the branch can hold. */
  buildBlock(parent: TreeNode, actions?: readonly Action[], options?: MineOptions): Built
}

export interface Built {
  readonly candidate: Candidate
  /** The contract's state after the block. */
  readonly state: unknown
  /** The pending transactions that the contract refused, if the block extends the head. */
  readonly rejections: readonly Rejection[]
}

/** A place in a block that is being mined. */
export interface Site {
  readonly parent: Block
  readonly block: ContractBlock
  /** The transactions before it in that block, and how far they have got the contract. */
  readonly earlier: readonly Transaction[]
  readonly progress: Progress
}

/**
 * Gives a transaction as a site would hold it, and the contract's progress after it, which `run`
 * works out. Or it gives the reason why the transaction has to wait.
 */
export type Place = (
  transaction: Transaction,
  site: Site,
  run: (transaction: Transaction) => Progress,
) => [Transaction, Progress] | string

export function createBuilder(
  tree: BlockTree,
  mempool: Mempool,
  salts: Salts,
  { consensus, contract }: Rules,
  verifier: Verifier,
  place: Place,
): Builder {
  /** Blocks loaded from a chain with the same seed have used this chain's next salts already. */
  function unused(fromSalt: (salt: string) => string): string {
    for (;;) {
      const claim = fromSalt(salts.next())
      if (!tree.claims.has(claim) && !mempool.get(claim)) return claim
    }
  }

  function buildTransactions(actions: readonly Action[], parent: TreeNode): readonly Transaction[] {
    check(
      Array.isArray(actions),
      'actions',
      'an array like [{ type, payload }], or undefined for the mempool',
      actions,
    )
    const transactions = readTransactions(actions, refuseAction, (content) =>
      unused((salt) => hashTransaction(content, salt)),
    )
    const conflict = findConflict(transactions, parent, tree.claims)
    if (conflict) refuseAction(conflict.reason, conflict.problem)
    verifier(transactions, refuseAction)
    return transactions
  }

  function buildBlock(
    parent: TreeNode,
    actions?: readonly Action[],
    { miner, timestamp }: MineOptions = {},
  ): Built {
    const [isMiner, expectedMiner] = FIELD_RULES.miner
    check(isMiner(miner), 'miner', expectedMiner, miner)
    const earliest = parent.block.timestamp
    const isTime = timestamp === undefined || (isCount(timestamp) && timestamp >= earliest)
    check(isTime, 'timestamp', `whole seconds, not before the parent's ${earliest}`, timestamp)

    // Not a spread, here or below: V8 is slow to add fields to an object that starts as one.
    const header = Object.assign({}, consensus.prepare(ancestryOf(parent), { miner, timestamp }), {
      number: parent.block.number + 1,
      parentHash: parent.block.hash,
    })
    const block = asContractBlock(header)
    const taken: Transaction[] = []
    const refused = new Map<Transaction, Rejection>()
    let progress: Progress = { state: parent.contractState, logIndex: 0 }

    const tryNext = (next: Transaction, mayBeLast: boolean): ReturnType<Place> =>
      place(next, { parent: parent.block, block, earlier: taken, progress }, (transaction) => {
        const after = runTransaction(contract, progress, transaction, block, refuseAction)
        // If the block could not end here, one transaction would stop all mining.
        if (mayBeLast) endBlock(contract, after.state, block, refuseAction)
        return after
      })

    function take([transaction, after]: [Transaction, Progress]): Transaction {
      taken.push(transaction)
      progress = after
      return transaction
    }

    function takePending(pending: Transaction, room: number): Transaction | undefined {
      if (findConflict([pending], parent, tree.claims)) return undefined
      try {
        const placed = tryNext(pending, true)
        if (typeof placed === 'string') return undefined
        if (placed[0] !== pending && sizeOf(placed[0]) > room) return undefined
        refused.delete(pending)
        return take(placed)
      } catch (error) {
        refused.set(pending, { transaction: pending, error: error as InvalidActionError })
        return undefined
      }
    }

    const isComplete = actions === undefined && mempool.select(takePending)
    if (actions !== undefined) {
      const given = buildTransactions(actions, parent)
      for (const transaction of given) {
        const placed = tryNext(transaction, false)
        take(typeof placed === 'string' ? refuseAction('transaction', placed) : placed)
      }
      // Those that changed may have grown past the size of a block.
      if (taken.some((each, index) => each !== given[index])) readTransactions(taken, refuseAction)
    }
    return {
      state: endBlock(contract, progress.state, block, refuseAction),
      // What a side branch refuses may still be fine on the winning one.
      rejections: isComplete && parent === tree.head() ? [...refused.values()] : [],
      candidate: Object.assign(header, {
        merkleRoot: merkleRootOf(taken),
        salt: unused((salt) => salt),
        nonce: 0,
        actions: Object.freeze(taken),
      }),
    }
  }

  return { buildTransactions, buildBlock }
}
