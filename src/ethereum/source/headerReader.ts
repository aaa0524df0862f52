import { isWord, toQuantity } from '../hex.js'
import { type Header, need, readHeader, ZERO_HASH } from './answers.js'
import type { Client } from './client.js'

export interface HeaderReader {
  /** By number, hash or tag. */
  read(id: number | string): Promise<Header | null>
  /** Hardhat's filler blocks name a parent of zeros. This gives them the block below. */
  withParent(header: Header): Promise<Header>
  /** The highest number that it has read. */
  getNewest(): number
}

export function createHeaderReader(client: Client, hasTransactions: boolean): HeaderReader {
  let newest = 0

  async function read(id: number | string): Promise<Header | null> {
    const method = isWord(id) ? 'eth_getBlockByHash' : 'eth_getBlockByNumber'
    const param = typeof id === 'number' ? toQuantity(id) : id
    const answer = await client.request(method, param, hasTransactions)
    if (answer === null || answer === undefined) return null
    const header = readHeader(answer)
    newest = Math.max(newest, header.number)
    return header
  }

  async function withParent(header: Header): Promise<Header> {
    const { number, hash, parentHash } = header
    const below = parentHash === ZERO_HASH && number > 0 && (await read(number - 1))
    // With none below, it is the first block that this chain has.
    if (!below) return header
    const again = await read(number)
    need(again?.hash === hash, `block ${number}`, 'the same when it is read again', again?.hash)
    return { ...header, parentHash: below.hash }
  }

  return { read, withParent, getNewest: () => newest }
}
