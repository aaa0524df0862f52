import { toCount } from '../hex.js'
import { ZERO_ADDRESS } from '../provider/addresses.js'
import {
  type Header,
  objectOf,
  optionalAddress,
  optionalAmount,
  optionalData,
  transactionHashesOf,
} from './answers.js'
import type { Receipts } from './receipts.js'
import type { RpcBlock, TransactionPayload } from './types.js'

/** One action for each transaction of a block, in order. */
export function transactionActions(header: Header, receipts: Receipts): RpcBlock['actions'] {
  return transactionHashesOf(header).map((hash, index) => {
    const transaction = objectOf('a transaction', (header.transactions as unknown[])[index])
    // A chain's own transactions, like Polygon's state sync, may have no sender and no receipt.
    const from = optionalAddress("a transaction's from", transaction.from) ?? ZERO_ADDRESS
    const receipt = objectOf(
      `the receipt of ${hash}`,
      receipts.get(hash) ?? (from === ZERO_ADDRESS ? {} : undefined),
    )
    const status = typeof receipt.status === 'boolean' ? Number(receipt.status) : receipt.status
    const payload: TransactionPayload = {
      from,
      to: optionalAddress("a transaction's to", transaction.to),
      value: optionalAmount("a transaction's value", transaction.value),
      input: optionalData("a transaction's input", transaction.input ?? transaction.data),
      // Receipts from before 2017 do not say.
      status: (['reverted', 'success'] as const)[toCount(status) ?? -1] ?? 'unknown',
      gasUsed: optionalAmount("a receipt's gasUsed", receipt.gasUsed),
      contractAddress: optionalAddress("a receipt's contractAddress", receipt.contractAddress),
    }
    // Smart accounts and bridges have nonces that no number holds.
    const nonce = toCount(transaction.nonce ?? 0)
    return {
      type: 'ethereum/transaction',
      payload,
      hash,
      from,
      ...(nonce !== undefined && { nonce }),
    }
  })
}
