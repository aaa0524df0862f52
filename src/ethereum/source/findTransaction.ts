import { check } from '../../core/checks.js'
import type { Sender, TransactionReport } from '../../core/types.js'
import { RpcError } from '../errors.js'
import { isAddress, isWord, lower, toCount, toQuantity } from '../hex.js'
import {
  addressOf,
  amountOf,
  countOf,
  dataOf,
  hashOf,
  listOf,
  objectOf,
  optionalAddress,
  optionalAmount,
  readHeader,
  readLogs,
} from './answers.js'
import { callParam } from './callParam.js'
import type { Client } from './client.js'
import { isRefusal } from './readError.js'
import type { RpcReceipt, RpcTransaction } from './types.js'

type Report = TransactionReport<RpcTransaction, RpcReceipt>

/** A node that is no archive has the state of about the last 128 blocks. Half of that is safe to count on. */
const KEPT_STATES = 64

/** Asks for a receipt. Without one, it asks whether another transaction has used the nonce. */
export async function findTransaction(
  client: Client,
  known: Sender & { hash: string; transaction?: Sender },
): Promise<Report> {
  check(isWord(known?.hash), "a transaction's hash", '0x and 64 hex digits', known?.hash)
  const hash = lower(known.hash)
  const [transaction, answer] = await Promise.all([
    (known.transaction as RpcTransaction | undefined) ??
      client.request('eth_getTransactionByHash', hash).then(readTransaction),
    client.request('eth_getTransactionReceipt', hash),
  ])
  const receipt = readReceipt(answer)
  if (receipt?.status === 'reverted' && transaction) {
    const revertReason = await replay(client, transaction, receipt)
    return { transaction, receipt: { ...receipt, revertReason } }
  }
  const { from, nonce } = transaction ?? known
  if (receipt || !isAddress(from) || nonce === undefined) return { transaction, receipt }

  const rival = await findNonce(client, lower(from), nonce)
  // It may have landed itself, between two requests.
  if (rival?.hash !== hash) return { transaction, rival }
  return {
    transaction,
    receipt: readReceipt(await client.request('eth_getTransactionReceipt', hash)),
  }
}

/** Finds the transaction that used a nonce, by a search for the block where the sender's count passed it. */
async function findNonce(
  { request }: Client,
  from: string,
  nonce: number,
): Promise<Report['rival']> {
  const isUsedAt = async (block: string): Promise<boolean> =>
    countOf('a transaction count', await request('eth_getTransactionCount', from, block)) > nonce
  if (!(await isUsedAt('latest'))) return undefined

  const height = countOf('a block number', await request('eth_blockNumber'))
  let [unused, used] = [-1, height]
  let isForgotten = false
  // It is most likely the newest block, so the steps start small.
  for (let step = 1; used - unused > 1 && !isForgotten; step *= 2) {
    const number = Math.max(used - step, Math.floor((unused + used) / 2))
    try {
      if (await isUsedAt(toQuantity(number))) used = number
      else unused = number
    } catch (error) {
      isForgotten = error instanceof RpcError && !isRefusal(error) && height - number > KEPT_STATES
      if (!isForgotten) throw error
    }
  }

  const block = readHeader(await request('eth_getBlockByNumber', toQuantity(used), true))
  const place = { blockNumber: block.number, blockHash: block.hash }
  for (const item of listOf("a block's transactions", block.transactions)) {
    const other = objectOf('a transaction', item)
    if (lower(String(other.from)) === from && toCount(other.nonce) === nonce)
      return { hash: hashOf("a transaction's hash", other.hash), ...place }
  }
  // Otherwise the branch changed during the search, and the next head will tell.
  return isForgotten ? place : undefined
}

/** A receipt does not say why, so the call is made again, on the state before its block. */
async function replay(
  { request }: Client,
  { from, to, input: data, value, gas }: RpcTransaction,
  { blockNumber }: RpcReceipt,
): Promise<string | undefined> {
  if (!to) return undefined
  try {
    await request(
      'eth_call',
      callParam({ from, to, data, value, gas }),
      toQuantity(blockNumber - 1),
    )
    return undefined
  } catch (error) {
    const said = error instanceof RpcError ? error.message.replace('eth_call failed: ', '') : ''
    return /revert|out of gas/i.test(said) ? said : undefined
  }
}

function readTransaction(answer: unknown): RpcTransaction | undefined {
  if (answer === null || answer === undefined) return undefined
  const { hash, from, nonce, to, value, input, gas } = objectOf('a transaction', answer)
  return {
    hash: hashOf("a transaction's hash", hash),
    from: addressOf("a transaction's from", from),
    nonce: countOf("a transaction's nonce", nonce),
    to: optionalAddress("a transaction's to", to),
    value: optionalAmount("a transaction's value", value),
    input: dataOf("a transaction's input", input ?? '0x'),
    gas: optionalAmount("a transaction's gas", gas),
  }
}

function readReceipt(answer: unknown): RpcReceipt | undefined {
  const receipt = objectOf('a receipt', answer ?? {})
  const { blockNumber, blockHash, status, gasUsed, effectiveGasPrice: price } = receipt
  // Some nodes give a receipt without a block while the transaction is pending.
  if (!blockHash) return undefined
  return {
    blockNumber: countOf("a receipt's blockNumber", blockNumber),
    blockHash: hashOf("a receipt's blockHash", blockHash),
    status: toCount(status) === 0 ? 'reverted' : 'success',
    gasUsed: optionalAmount("a receipt's gasUsed", gasUsed),
    effectiveGasPrice: price ? amountOf("a receipt's effectiveGasPrice", price) : undefined,
    contractAddress: optionalAddress("a receipt's contractAddress", receipt.contractAddress),
    logs: readLogs(receipt.logs ?? [], receipt),
  }
}
