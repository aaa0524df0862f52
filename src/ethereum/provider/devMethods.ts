import type { Block, Chain } from '../../chain/surface.js'
import { isPlainObject } from '../../core/checks.js'
import type { Transaction } from '../../core/types.js'
import { CODES, RpcError } from '../errors.js'
import { toCount, toQuantity } from '../hex.js'
import type { Budget } from './budget.js'
import { countParam, needParam } from './params.js'
import type { Methods } from './types.js'

export const MAX_BLOCKS_AT_ONCE = 100_000
const MAX_SNAPSHOTS = 10_000
const POINTER_BYTES = 8

/** The methods of anvil and Hardhat that test clients call. */
export function devMethods(chain: Chain, budget: Budget): Methods {
  const snapshots = new Map<number, { head: Block; pending: Transaction[]; refund(): void }>()
  let lastSnapshot = 0

  /** These nodes forget the transactions of the blocks that they undo. */
  function keepingMempool(move: () => unknown, pending = chain.getPending()): null {
    const kept = new Set(pending.map(({ hash }) => hash))
    try {
      move()
    } finally {
      for (const transaction of chain.getPending())
        if (!kept.has(transaction.hash)) chain.drop(transaction.hash)
    }
    return null
  }

  const depthParam = (value: unknown): number =>
    countParam('depth', value, chain.getLastBlock().number)

  const mineMany: Methods[string] = ([blocks, interval]) => {
    const seconds = countParam('the interval', interval ?? 0)
    for (
      let left = countParam('the number of blocks', blocks ?? 1, MAX_BLOCKS_AT_ONCE);
      left > 0;
      left--
    ) {
      chain.mine(undefined, {
        timestamp: seconds > 0 ? chain.getLastBlock().timestamp + seconds : undefined,
      })
    }
  }

  return {
    evm_mine([param]) {
      const { timestamp, blocks = 1 } = isPlainObject(param) ? param : { timestamp: param }
      needParam(toCount(blocks) === 1, 'the number of blocks', '1. Use anvil_mine for more', blocks)
      const isGiven = timestamp !== undefined && timestamp !== null
      chain.mine(undefined, { timestamp: isGiven ? countParam('timestamp', timestamp) : undefined })
      return '0x0'
    },
    anvil_mine: mineMany,
    hardhat_mine: mineMany,
    evm_snapshot() {
      if (snapshots.size === MAX_SNAPSHOTS)
        throw new RpcError(
          CODES.limitExceeded,
          `there are ${MAX_SNAPSHOTS} snapshots already. Revert to one.`,
        )
      const pending = chain.getPending()
      const refund = budget.spend(POINTER_BYTES * pending.length)
      snapshots.set(++lastSnapshot, { head: chain.getLastBlock(), pending, refund })
      return toQuantity(lastSnapshot)
    },
    evm_revert([param]) {
      const id = toCount(param) ?? -1
      const snapshot = snapshots.get(id)
      if (!snapshot) return false
      // It is used up, with all that were taken after it.
      for (const [later, { refund }] of snapshots)
        if (later >= id && snapshots.delete(later)) refund()
      keepingMempool(() => chain.setHead(snapshot.head.hash), snapshot.pending)
      // One that was replaced since has not come back by itself.
      for (const transaction of snapshot.pending) chain.submit(transaction)
      return true
    },
    anvil_rollback: ([depth]) =>
      keepingMempool(() => chain.reorg({ depth: depthParam(depth ?? 1), blocks: [] })),
    anvil_reorg(params) {
      const [first, second] = params
      const [param, pairs] = isPlainObject(first)
        ? [first.depth, first.tx_block_pairs]
        : [first, second]
      const isEmpty =
        pairs === undefined || pairs === null || (Array.isArray(pairs) && pairs.length === 0)
      needParam(
        isEmpty,
        'the transactions of anvil_reorg',
        'none, as there is no EVM. Use chainfold_reorg',
        pairs,
      )
      const depth = depthParam(param)
      return keepingMempool(() =>
        chain.reorg({ depth, blocks: Array.from({ length: depth }, () => []) }),
      )
    },
  }
}
