// A read must be of one block, and not of whichever has its number by then. EIP-1898's `{ blockHash }`
// says so, but MetaMask takes any object for "latest" in its cache, and Ganache takes only numbers.

import { check } from '../../core/checks.js'
import { messageOf, SourceError } from '../../core/errors.js'
import type { BlockRef } from '../../core/types.js'
import { CODES, type RpcError } from '../errors.js'
import { isAddress, isWord, lower, toQuantity } from '../hex.js'
import { amountOf, dataOf } from './answers.js'
import { callParam } from './callParam.js'
import type { Client } from './client.js'
import type { HeaderReader } from './headerReader.js'
import { isRefusal, kindOf } from './readError.js'
import type { RpcSource } from './types.js'

/** After so many reads that only a number could get, the hash is no longer tried. */
const MISSES = 2

export function createPinnedReads(
  client: Client,
  headers: HeaderReader,
  mayBeWallet: boolean,
): Pick<RpcSource, 'call' | 'getBalance'> {
  let takesHashes = false
  let misses = 0

  /** `marked` means the same as `param`, and is spelled for this block alone, which gets it past a cache by number. */
  async function ask(
    method: string,
    hash: string,
    param: unknown,
    marked: unknown,
  ): Promise<unknown> {
    if (takesHashes || misses < MISSES) {
      try {
        // A wallet keeps answers apart by a bare hash, and the nodes behind wallets take one.
        const answer = await client.request(method, param, mayBeWallet ? hash : { blockHash: hash })
        takesHashes = true
        return answer
      } catch (error) {
        if (takesHashes || !mayBeAboutBlock(error)) throw error
      }
    }
    const answer = await askByNumber(method, hash, marked)
    misses++
    return answer
  }

  async function askByNumber(method: string, hash: string, param: unknown): Promise<unknown> {
    const number = (await headers.read(hash))?.number
    async function checkIsWinning(): Promise<void> {
      if (number !== undefined && (await headers.read(number))?.hash === hash) return
      throw new SourceError(
        `${method} failed: block ${hash} is not on the node's winning branch. It may have been orphaned, so read at a newer head.`,
      )
    }
    await checkIsWinning()
    return client.request(method, param, toQuantity(number as number)).finally(checkIsWinning)
  }

  return {
    async call(request, block) {
      const [param, hash] = [callParam(request), hashOfBlock(block)]
      // An access list changes only the gas.
      const accessList = [{ address: request.to, storageKeys: [hash] }]
      const marked = mayBeWallet ? { accessList, ...param } : param
      return dataOf("a call's result", await ask('eth_call', hash, param, marked))
    },
    async getBalance(address, block) {
      check(isAddress(address), 'address', '0x and 40 hex digits', address)
      const hash = hashOfBlock(block)
      const marked = lower(address).replace(/[a-f]/g, (letter, at) =>
        mayBeWallet && (hash[at] as string) > '7' ? letter.toUpperCase() : letter,
      )
      return amountOf('a balance', await ask('eth_getBalance', hash, address, marked))
    },
  }
}

/** Nodes refuse the parameter in many words, and some with no code. */
function mayBeAboutBlock(error: unknown): boolean {
  if (isRefusal(error) || kindOf(error) === 'revert') return false
  const { code } = error as RpcError
  const words = /block|header|hash|hex|number|quantity|object|type|param|argument/i
  return (
    code === CODES.invalidParams || code === CODES.internalError || words.test(messageOf(error))
  )
}

function hashOfBlock(block: BlockRef | string): string {
  const hash = typeof block === 'string' ? block : block?.hash
  check(isWord(hash), 'block', 'a hash, or what store.getHead() gives', block)
  return lower(hash)
}
