import { RpcError } from '../errors.js'
import { type Hex, lower } from '../hex.js'
import { type Header, hashOf, need, objectOf, transactionHashesOf } from './answers.js'
import type { Client } from './client.js'
import { isRefusal, kindOf } from './readError.js'

/** A block's receipts, by the hash of their transaction. */
export type Receipts = ReadonlyMap<Hex, Record<string, unknown>>

export interface ReceiptReader {
  /** One that the node does not have is left out. A header's receipts are read only once. */
  read(header: Header): Promise<Receipts>
  /** Whether one request gives them all, as far as is known. */
  areCheap(): boolean
}

export function createReceiptReader({ request }: Client): ReceiptReader {
  const known = new WeakMap<Header, Promise<Receipts>>()
  let hasBlockReceipts = true

  async function askForAll({ hash }: Header): Promise<unknown[]> {
    try {
      const answer = hasBlockReceipts && (await request('eth_getBlockReceipts', hash))
      return Array.isArray(answer) ? answer : []
    } catch (error) {
      hasBlockReceipts = kindOf(error) !== 'missing method'
      // Some nodes take only a number here, or keep the method for paying users.
      if (hasBlockReceipts && (!(error instanceof RpcError) || isRefusal(error))) throw error
      return []
    }
  }

  async function ask(header: Header): Promise<Receipts> {
    const hashes = transactionHashesOf(header)
    const all = hashes.length > 0 ? await askForAll(header) : []
    const given = new Map(all.map((item) => [lower(String(Object(item).transactionHash)), item]))
    const receipts = new Map<Hex, Record<string, unknown>>()

    async function add(hash: Hex): Promise<void> {
      const answer = given.get(hash) ?? (await request('eth_getTransactionReceipt', hash))
      if (answer === null || answer === undefined) return
      const receipt = objectOf('a receipt', answer)
      // One that was asked for by its transaction may be from another branch by now.
      const blockHash = hashOf("a receipt's blockHash", receipt.blockHash)
      need(blockHash === header.hash, 'a receipt', `of block ${header.hash}`, blockHash)
      receipts.set(hash, receipt)
    }
    await Promise.all(hashes.map(add))
    return receipts
  }

  return {
    read(header) {
      if (!known.has(header)) known.set(header, ask(header))
      return known.get(header) as Promise<Receipts>
    },
    areCheap: () => hasBlockReceipts,
  }
}
