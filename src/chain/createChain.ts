import { check, checkOptions, isCount } from '../core/checks.js'
import { InvalidBlockError } from '../core/errors.js'
import { type Action, type HeadChange, IS_CHAIN, type Transaction } from '../core/types.js'
import { createBlockTree, type TreeNode } from './blockTree.js'
import { createBuilder } from './builder.js'
import { createMempool } from './mempool.js'
import { createGenesis, solve, solveInSlices } from './mining.js'
import { createNotifier } from './notifier.js'
import { checkMineBlockOptions, MINE_OPTIONS, readChainOptions } from './options.js'
import { createSalts } from './salts.js'
import type { Block, Chain, ChainOptions, MineOptions } from './types.js'
import { validateBlock } from './validation.js'

/**
 * Creates a blockchain in memory. The same seed and calls give the same hashes everywhere.
 *
 * @example
 * const chain = createChain()
 * chain.mine([{ type: 'Ping' }])
 * chain.reorg({ depth: 1 })
 */
export function createChain(chainOptions: ChainOptions = {}): Chain {
  const { seed, consensus } = readChainOptions(chainOptions)
  const tree = createBlockTree(createGenesis(consensus), (block) => consensus.work(block))
  const mempool = createMempool()
  const salts = createSalts(seed)
  const { buildBlock, buildTransactions } = createBuilder(tree, mempool, salts, consensus)
  const { subscribe, notify } = createNotifier<HeadChange<Block>>()

  /** A refused call leaves no trace, not even in the hashes of later blocks. */
  const atomically = <T>(attempt: () => T): T => salts.refundOnError(() => tree.atomically(attempt))

  function nodeAt(name: string, hash: string): TreeNode {
    const node = tree.get(hash)
    check(node !== undefined, name, 'the hash of a block that this chain knows', hash)
    return node
  }

  const parentFor = ({ parent }: MineOptions): TreeNode =>
    parent === undefined ? tree.head() : nodeAt('parent', parent)

  const mineOn = (parent: TreeNode, actions?: readonly Action[], options?: MineOptions): TreeNode =>
    tree.add(solve(buildBlock(parent, actions, options), consensus), parent)

  function admit(input: Block): TreeNode {
    const block = validateBlock(input, tree, consensus)
    return tree.get(block.hash) ?? tree.add(block, nodeAt('parentHash', block.parentHash))
  }

  function moveHead(node: TreeNode): HeadChange<Block> {
    const change = tree.moveHead(node)
    mempool.follow(change)
    if (change.reverted.length + change.applied.length > 0) notify(change)
    return change
  }

  /** Fork choice: more work wins, and a tie keeps the head. */
  function challengeHead(node: TreeNode): boolean {
    const wins = node.totalWork > tree.head().totalWork
    if (wins) moveHead(node)
    return wins
  }

  const chain: Chain = {
    mine(actions, options = {}) {
      checkOptions('mine', options, MINE_OPTIONS)
      const node = atomically(() => mineOn(parentFor(options), actions, options))
      challengeHead(node)
      return node.block
    },

    async mineBlock(actions, options = {}) {
      checkMineBlockOptions(options)
      options.signal?.throwIfAborted()
      const candidate = atomically(() => buildBlock(parentFor(options), actions, options))
      return solveInSlices(candidate, consensus, options)
    },

    addBlock(block) {
      const wasKnown = tree.get(block?.hash) !== undefined
      const node = admit(block)
      if (!wasKnown) challengeHead(node)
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
      return challengeHead(tip)
    },

    reorg(options) {
      checkOptions('reorg', options, ['depth', 'blocks'])
      const { depth } = options
      const height = tree.head().block.number
      const fork = isCount(depth) ? tree.branch[height - depth] : undefined
      check(fork !== undefined, 'depth', `a whole number from 0 to the height, ${height}`, depth)
      const { blocks = Array.from({ length: depth + 1 }, () => []) } = options
      for (const list of Array.isArray(blocks) ? blocks : [blocks]) {
        check(Array.isArray(list), 'each of `blocks`', 'an array, as in [[action], []]', list)
      }
      return moveHead(atomically(() => blocks.reduce((tip, actions) => mineOn(tip, actions), fork)))
    },

    setHead: (hash) => moveHead(nodeAt("setHead's argument", hash)),

    submit<A extends Action>(action: A) {
      const [built] = atomically(() => buildTransactions([action], tree.head()))
      const transaction = built as A & Transaction
      if (!mempool.has(transaction.hash)) mempool.add(transaction)
      return transaction
    },

    getBlock(numberOrHash) {
      if (typeof numberOrHash === 'number') return tree.branch[numberOrHash]?.block
      const expected = 'a block number or a hash'
      check(typeof numberOrHash === 'string', "getBlock's argument", expected, numberOrHash)
      return tree.get(numberOrHash)?.block
    },

    getPending: mempool.list,
    getLastBlock: () => tree.head().block,
    getBlocks: () => tree.branch.map((node) => node.block),
    subscribe,
  }
  // Not enumerable, so that `{ ...chain, getBlock }` counts as an ordinary source.
  return Object.defineProperty(chain, IS_CHAIN, { value: true })
}
