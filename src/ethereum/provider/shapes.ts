import type { Block } from '../../chain/surface.js'
import { membersOf, revertReasonOf } from '../../core/batch.js'
import type { Transaction } from '../../core/types.js'
import { bloomOf } from '../bloom.js'
import { type Hex, toQuantity } from '../hex.js'
import { addressFor, ZERO_ADDRESS } from './addresses.js'
import { copyLog, createBlockLogs, type Log, placeOf } from './blockLogs.js'
import type { EventIndex } from './eventIndex.js'
import { GAS_LIMIT, gasOf, PAYMENT_GAS, priceOf } from './gas.js'
import { NO_SIGNATURE, requestOf, type WalletRequest } from './wallet/request.js'

/** The hash of an empty list of uncles, and the root of an empty trie. */
const NO_UNCLES = '0x1dcc4de8dec75d7aab85b567b6ccd41ad312451b948a7413f0a142fd40d49347'
const EMPTY_ROOT = '0x56e81f171bcc55a6ff8345e692c0f86e5b48e01b996cadc001622fb5e363b421'

/** Our blocks and transactions, as JSON-RPC shows Ethereum's. Each call makes a fresh copy. */
export interface Shapes {
  header(block: Block): object
  block(block: Block, hasWholeTransactions: boolean): object
  /** A pending one has no block. */
  transaction(transaction: Transaction, block?: Block, index?: number): object
  receipt(block: Block, index: number): object
  logs(block: Block, isWanted?: (log: Log) => boolean): Log[]
}

export function createShapes(
  emitterOf: EventIndex,
  { chainId, baseFee }: { chainId: number; baseFee: bigint },
): Shapes {
  const logsOf = createBlockLogs(emitterOf)
  const summaries = new WeakMap<Block, { bloom: Hex; gasSoFar: number[] }>()

  function logs(block: Block, isWanted: (log: Log) => boolean = () => true): Log[] {
    const copies: Log[] = []
    for (const own of logsOf(block))
      for (const log of own) if (isWanted(log)) copies.push(copyLog(log))
    return copies
  }

  function summaryOf(block: Block): { bloom: Hex; gasSoFar: number[] } {
    let gas = 0
    const summary = summaries.get(block) ?? {
      bloom: bloomOf(logsOf(block).flat()),
      gasSoFar: block.actions.map((each) => {
        gas += gasOf(requestOf(each))
        return gas
      }),
    }
    if (block.actions.length > 0) summaries.set(block, summary)
    return summary
  }

  function header(block: Block): object {
    const { bloom, gasSoFar } = summaryOf(block)
    const root = block.actions.length > 0 ? block.merkleRoot : EMPTY_ROOT
    return {
      number: toQuantity(block.number),
      hash: block.hash,
      parentHash: block.parentHash,
      timestamp: toQuantity(block.timestamp),
      miner: block.miner === undefined ? ZERO_ADDRESS : addressFor(block.miner),
      nonce: `0x${block.nonce.toString(16).padStart(16, '0')}`,
      difficulty: toQuantity(1n << BigInt(Math.min(block.difficulty, 255))),
      logsBloom: bloom,
      transactionsRoot: root,
      receiptsRoot: root,
      stateRoot: EMPTY_ROOT,
      sha3Uncles: NO_UNCLES,
      mixHash: block.parentHash,
      extraData: `0x${block.salt}`,
      gasLimit: toQuantity(GAS_LIMIT),
      gasUsed: toQuantity(gasSoFar.at(-1) ?? 0),
      baseFeePerGas: toQuantity(baseFee),
    }
  }

  /** What a wallet would have asked for, had it sent a staged action. */
  function placeholderFor(staged: Transaction): WalletRequest {
    const targets = membersOf(staged).map((action) => emitterOf(action)?.address ?? action.address)
    return {
      type: '0x2',
      chainId: toQuantity(chainId),
      to: addressFor(targets.find((target) => target !== undefined) ?? ZERO_ADDRESS),
      value: '0x0',
      input: '0x',
      gas: toQuantity(PAYMENT_GAS),
      maxFeePerGas: toQuantity(baseFee),
      maxPriorityFeePerGas: '0x0',
      accessList: [],
      ...NO_SIGNATURE,
    }
  }

  // Without a sender, each gets its own, so that no two look like rivals for a nonce.
  const senderOf = ({ from, hash }: Transaction): Hex => addressFor(from ?? hash)

  const transaction: Shapes['transaction'] = (action, block, index = 0) => {
    // A payload that does not fit fails every request that shows its block.
    if (block) logsOf(block)
    const request = requestOf(action) ?? placeholderFor(action)
    const { accessList, maxFeePerGas, gasPrice } = request
    return {
      hash: action.hash,
      ...(block
        ? placeOf(block, index)
        : { blockHash: null, blockNumber: null, blockTimestamp: null, transactionIndex: null }),
      from: senderOf(action),
      nonce: toQuantity(nonceOf(action)),
      ...request,
      ...(accessList && { accessList: JSON.parse(JSON.stringify(accessList)) }),
      gasPrice: block ? toQuantity(priceOf(request, baseFee)) : (maxFeePerGas ?? gasPrice),
    }
  }

  return {
    header,
    block: (block, hasWholeTransactions) => ({
      ...header(block),
      size: toQuantity(500 + 100 * block.actions.length),
      uncles: [],
      transactions: block.actions.map((action, index) =>
        hasWholeTransactions ? transaction(action, block, index) : action.hash,
      ),
    }),
    transaction,
    receipt(block, index) {
      const action = block.actions[index] as Transaction
      const own = logsOf(block)[index] as Log[]
      const request = requestOf(action) ?? placeholderFor(action)
      const { blockTimestamp: _, ...place } = placeOf(block, index)
      return {
        ...place,
        from: senderOf(action),
        to: request.to,
        transactionHash: action.hash,
        type: request.type,
        status: revertReasonOf(action) === undefined ? '0x1' : '0x0',
        gasUsed: toQuantity(gasOf(request)),
        cumulativeGasUsed: toQuantity(summaryOf(block).gasSoFar[index] as number),
        effectiveGasPrice: toQuantity(priceOf(request, baseFee)),
        contractAddress: null,
        logs: own.map(copyLog),
        logsBloom: bloomOf(own),
      }
    },
    logs,
  }
}

/** A sender that gave no nonce gets a large one from the hash, which no other of its transactions has. */
const nonceOf = ({ from, nonce, hash }: Transaction): number =>
  nonce ?? (from === undefined ? 0 : Number(`0x1${hash.slice(2, 14)}`))
