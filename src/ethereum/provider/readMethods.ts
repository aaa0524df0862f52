import type { Block, Chain } from '../../chain/surface.js'
import type { Transaction } from '../../core/types.js'
import { toQuantity } from '../hex.js'
import { countParam, type Finder, hashParam, needParam } from './params.js'
import type { Shapes } from './shapes.js'
import type { Backend, Methods } from './types.js'

/** Blocks, transactions and receipts. What is not there is null. */
export function blockMethods(chain: Chain, find: Finder, shapes: Shapes): Methods {
  const locate = createLocator(chain)
  const methods: Methods = {
    eth_blockNumber: (_, { head }) => toQuantity(head.number),
    eth_getBlockReceipts([id], backend) {
      const block = find.byAny(id, backend)
      return block?.actions.map((_, index) => shapes.receipt(block, index))
    },
    eth_getTransactionReceipt([hash], backend) {
      const place = locate(hashParam(hash), backend)
      return place && shapes.receipt(...place)
    },
    eth_getTransactionByHash([param], backend) {
      const hash = hashParam(param)
      const [block, index = 0] = locate(hash, backend) ?? []
      const transaction =
        block?.actions[index] ?? chain.getPending().find((pending) => pending.hash === hash)
      return transaction && shapes.transaction(transaction, block, index)
    },
  }

  for (const [by, lookUp] of Object.entries({ Number: find.byNumber, Hash: find.byHash })) {
    methods[`eth_getBlockBy${by}`] = ([id, isWhole = false], backend) => {
      needParam(typeof isWhole === 'boolean', 'the second parameter', 'true or false', isWhole)
      const block = lookUp(id, backend)
      return block && shapes.block(block, isWhole)
    }
    methods[`eth_getBlockTransactionCountBy${by}`] = ([id], backend) => {
      const block = lookUp(id, backend)
      return block && toQuantity(block.actions.length)
    }
    methods[`eth_getTransactionByBlock${by}AndIndex`] = ([id, param], backend) => {
      const block = lookUp(id, backend)
      const index = countParam('an index', param)
      return (
        block?.actions[index] &&
        shapes.transaction(block.actions[index] as Transaction, block, index)
      )
    }
  }
  return methods
}

/** Makes a function that finds a transaction on the winning branch. It indexes blocks when it first needs them. */
function createLocator(
  chain: Chain,
): (hash: string, backend: Backend) => [block: Block, index: number] | undefined {
  const places = new Map<string, [Block, number][]>()
  const indexed = new WeakSet<Block>()

  return (hash, { head }) => {
    for (
      let block: Block | undefined = chain.getLastBlock();
      block && !indexed.has(block);
      block = chain.getBlock(block.parentHash)
    ) {
      indexed.add(block)
      for (const [index, action] of block.actions.entries())
        places.set(action.hash, [...(places.get(action.hash) ?? []), [block, index]])
    }
    return places
      .get(hash)
      ?.find(([block]) => block.number <= head.number && chain.getBlock(block.number) === block)
  }
}
