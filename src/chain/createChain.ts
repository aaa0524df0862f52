// A chain takes four steps with a block: hash (hashing.ts), mine (mining.ts) or validate
// (validation.ts), and choose, which is here. Subscribers hear of it when the head moves.

import { check, checkOptions } from '../core/checks.js'
import { InvalidBlockError } from '../core/errors.js'
import type { SEAM } from '../core/seam.js'
import type { Action, HeadChange, Transaction } from '../core/types.js'
import type { TreeNode } from './ancestry.js'
import { createBlockTree } from './blockTree.js'
import { createBuilder } from './builder.js'
import { placeCalls } from './calls.js'
import { claimsOf } from './claims.js'
import { endBlock } from './contract.js'
import { chainSeam } from './internals.js'
import { MAX_REJECTIONS } from './limits.js'
import { createMempool } from './mempool.js'
import { createGenesis, solve, solveInSlices } from './mining.js'
import { createNotifier } from './notifier.js'
import {
  checkMineBlockOptions,
  MINE_OPTIONS,
  readChainOptions,
  readReorgOptions,
} from './options.js'
import { createPriority } from './priority.js'
import { createSalts } from './salts.js'
import { refuseAction } from './transactions.js'
import type { Block, Chain, ChainOptions, MineOptions, PendingChange, Rejection } from './types.js'
import { validateBlock } from './validation.js'
import { createVerifier } from './verifier.js'

/**
 * Creates a blockchain in memory. The same seed and calls give the same hashes everywhere.
 *
 * @example
 * const chain = createChain()
 * chain.mine([{ type: 'Ping' }])
 * chain.reorg({ depth: 1 })
 */
export function createChain<State = unknown>(chainOptions: ChainOptions<State> = {}): Chain<State> {
  const rules = readChainOptions(chainOptions)
  const { seed, consensus, contract } = rules
  const genesis = createGenesis(consensus)
  // A contract is an optional reducer that judges transactions. Its state has nothing to do with a store's.
  const firstState = endBlock(contract, undefined, genesis, refuseAction)
  const tree = createBlockTree(genesis, firstState, (block) => consensus.work(block))
  const priority = rules.priority && createPriority(rules.priority)
  const mempool = createMempool(priority, rules.maxActions)
  const verifier = createVerifier(rules)
  const salts = createSalts(seed)
  const calls = {}
  const { buildBlock, buildTransactions } = createBuilder(
    tree,
    mempool,
    salts,
    rules,
    verifier,
    placeCalls(calls),
  )
  const { createTopic, deliver } = createNotifier()
  const headChanges = createTopic<HeadChange<Block>>()
  const pendingChanges = createTopic<PendingChange>()
  const evictions = createTopic<Transaction>()
  const rejected: Rejection[] = []

  /** A refused call leaves no trace, not even in the hashes of later blocks. */
  const atomically = <T>(attempt: () => T): T => salts.refundOnError(() => tree.atomically(attempt))

  function nodeAt(name: string, hash: string): TreeNode {
    const node = tree.get(hash)
    check(node !== undefined, name, 'the hash of a block that this chain knows', hash)
    return node
  }

  const parentFor = ({ parent }: MineOptions): TreeNode =>
    parent === undefined ? tree.head() : nodeAt('parent', parent)

  function mineOn(parent: TreeNode, actions?: readonly Action[], options?: MineOptions): TreeNode {
    const { candidate, state, rejections } = buildBlock(parent, actions, options)
    const node = tree.add(solve(candidate, consensus), parent, state)
    rejections.forEach(reject)
    return node
  }

  function reject(rejection: Rejection): void {
    mempool.evict(rejection.transaction)
    if (rejected.push(rejection) > MAX_REJECTIONS) rejected.shift()
    pendingChanges.post({ type: 'rejected', ...rejection })
  }

  function admit(input: Block): TreeNode {
    const { block, state } = validateBlock(input, tree, rules, verifier)
    return tree.get(block.hash) ?? tree.add(block, nodeAt('parentHash', block.parentHash), state)
  }

  /** Every head change ends here. `post` queues it, and `deliver` calls the subscribers, such as stores. */
  function moveHead(node: TreeNode): HeadChange<Block> {
    const change = tree.moveHead(node)
    mempool.follow(change)
    if (change.reverted.length + change.applied.length > 0) headChanges.post(change)
    deliver()
    return change
  }

  /** Choose: the branch with more work wins, and a tie keeps the head. */
  function choose(node: TreeNode): boolean {
    const wins = node.totalWork > tree.head().totalWork
    if (wins) moveHead(node)
    return wins
  }

  const chain: Omit<Chain<State>, typeof SEAM> = {
    seed,

    mine(actions, options = {}) {
      checkOptions('mine', options, MINE_OPTIONS)
      const node = atomically(() => mineOn(parentFor(options), actions, options))
      choose(node)
      // A block that did not win may still have rejections to tell of.
      deliver()
      return node.block
    },

    async mineBlock(actions, options = {}) {
      checkMineBlockOptions(options)
      options.signal?.throwIfAborted()
      const { candidate, rejections } = atomically(() =>
        buildBlock(parentFor(options), actions, options),
      )
      rejections.forEach(reject)
      deliver()
      return solveInSlices(candidate, consensus, options)
    },

    addBlock(block) {
      const wasKnown = tree.get(block?.hash) !== undefined
      const node = admit(block)
      if (!wasKnown) choose(node)
    },

    replaceChain(blocks) {
      const isList = Array.isArray(blocks) && blocks.length > 0
      check(isList, 'blocks', 'an array of blocks, genesis first', blocks)
      const tip = atomically(() => {
        let previous: TreeNode | undefined
        for (const block of blocks) {
          const node = admit(block)
          if (node.parent !== previous) {
            throw new InvalidBlockError(
              'broken-link',
              `block ${block.number} is out of place. Give one whole branch, genesis first.`,
            )
          }
          previous = node
        }
        return previous as TreeNode
      })
      return choose(tip)
    },

    reorg(options) {
      const height = tree.head().block.number
      const { depth, blocks, timestamps, miner } = readReorgOptions(options, height)
      const fork = tree.branch[height - depth] as TreeNode
      const extend = (tip: TreeNode, actions: readonly Action[], index: number): TreeNode =>
        mineOn(tip, actions, { timestamp: timestamps?.[index], miner })
      // Without `choose`, so that a test can stage any fork, even a shorter one.
      return moveHead(atomically(() => blocks.reduce(extend, fork)))
    },

    setHead: (hash) => moveHead(nodeAt("setHead's argument", hash)),

    submit<A extends Action>(action: A) {
      const transaction = atomically(() => {
        const built = buildTransactions([action], tree.head())[0] as A & Transaction
        if (!mempool.get(built.hash))
          priority?.admit(built, mempool.get(claimsOf(built).at(-1) as string))
        return built
      })
      if (!mempool.get(transaction.hash)) {
        mempool.add(transaction)
        pendingChanges.post({ type: 'submitted', transaction })
        deliver()
      }
      return transaction
    },

    drop(hash) {
      check(typeof hash === 'string', "drop's argument", "a transaction's hash", hash)
      const transaction = mempool.get(hash)
      if (transaction?.hash !== hash) return false
      mempool.evict(transaction)
      evictions.post(transaction)
      deliver()
      return true
    },

    getBlock(numberOrHash) {
      if (typeof numberOrHash === 'number') return tree.branch[numberOrHash]?.block
      const expected = 'a block number or a hash'
      check(typeof numberOrHash === 'string', "getBlock's argument", expected, numberOrHash)
      return tree.get(numberOrHash)?.block
    },

    getPending: mempool.inMiningOrder,
    getLastBlock: () => tree.head().block,
    getBlocks: () => tree.branch.map((node) => node.block),
    getOrphans: tree.getOrphans,
    getRejected: () => [...rejected],
    subscribe: headChanges.subscribe,
    subscribePending: pendingChanges.subscribe,
  }
  return chainSeam.attach(chain as Chain<State>, {
    evictions,
    tree,
    mempool,
    verifier,
    salts,
    contract,
    calls,
  })
}
