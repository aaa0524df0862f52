// A wallet can change its chain at any moment, and a dev node can be reset. To a store both would look
// like a fork, or like lag.

import { messageOf, ReorgTooDeepError, SourceError } from '../../core/errors.js'
import type { SourceBlock } from '../../core/types.js'
import { type Cancellation, retry } from '../../core/waiting.js'
import type { ChainGuard, Followed } from '../../remote/surface.js'
import { countOf, hashOf } from './answers.js'
import type { Client } from './client.js'
import type { HeaderReader } from './headerReader.js'
import { isRefusal } from './readError.js'

const ATTEMPTS = 3
/** No backend lags from this height all the way down to block 0. */
const MAX_LAG = 8

export function createChainGuard(
  client: Client,
  headers: HeaderReader,
  { branch, storage }: Followed,
): ChainGuard {
  /** The hashes of blocks 0 and 1. Empty if the node does not have one. */
  const landmarks: (string | undefined)[] = []
  let ourId: number | string | undefined
  let hasId = true
  let checkedHead: string | undefined

  /** Undefined if the node fails each time, unless the answer `isNeeded`. */
  async function persist<T>(
    ask: () => Promise<T>,
    cancellation?: Cancellation,
    isNeeded = false,
  ): Promise<T | undefined> {
    try {
      return await retry({ attempts: ATTEMPTS, isHopeless: isRefusal, cancellation }, ask)
    } catch (cause) {
      if (!isRefusal(cause) && !isNeeded && !cancellation?.isCancelled) return undefined
      const problem = `could not ask the node which chain it is on: ${messageOf(cause)}`
      throw new SourceError(`${problem}\nNothing is lost. Check the node, then sync again.`, {
        cause,
      })
    }
  }

  async function hashAt(number: number, cancellation?: Cancellation): Promise<string> {
    const ask = async (): Promise<string> =>
      hashOf(`the hash of block ${number}`, (await headers.read(number))?.hash)
    return (await persist(ask, cancellation)) ?? ''
  }

  async function checkId(cancellation?: Cancellation): Promise<void> {
    if (!hasId) return
    ourId ??= storage?.getChainId()
    const ask = async (): Promise<number> =>
      countOf('a chain id', await client.request('eth_chainId'))
    const chainId = await persist(ask, cancellation, ourId !== undefined)
    hasId = chainId !== undefined
    ourId ??= chainId
    if (chainId !== ourId) throw otherChainError(ourId, chainId)
  }

  /** Whether the node has another block 0, or another block 1 where the store holds that as final. */
  async function wasReset(head: SourceBlock, cancellation?: Cancellation): Promise<boolean> {
    const ours = branch.getHead()
    const final = branch.getFinalBlock()?.number ?? -1
    landmarks[1] = branch.hashAt(1) || landmarks[1]
    if (!ours || head.hash === ours.hash || head.parentHash === ours.hash) return false
    // Above the final block, the store's own walk finds another block 1.
    const isBelow = head.number < final
    if (isBelow && head.number === 0 && ours.number > MAX_LAG) return true
    const number = isBelow && head.number > 0 && landmarks[1] ? 1 : 0
    const theirs = landmarks[number] && (await hashAt(number, cancellation))
    return Boolean(theirs) && theirs !== landmarks[number]
  }

  async function checkHead(head: SourceBlock, cancellation?: Cancellation): Promise<void> {
    const final = branch.getFinalBlock()?.number
    const unknown =
      landmarks[0] === undefined ? 0 : final && landmarks[1] === undefined ? 1 : undefined
    if (head.hash === checkedHead && unknown === undefined) return
    const [isReset, hash] = await Promise.all([
      wasReset(head, cancellation),
      unknown === undefined ? undefined : hashAt(unknown, cancellation),
      checkId(cancellation),
    ])
    if (isReset) {
      throw new (final === undefined ? SourceError : ReorgTooDeepError)(
        `the node no longer has the blocks that the store began with, and its head is block ${head.number}. It may be a dev node that was reset.\n` +
          `The state is still at block ${branch.getHead()?.number}. Index again from the start, with a new store.`,
      )
    }
    if (unknown !== undefined) landmarks[unknown] ??= hash
    checkedHead = head.hash
  }

  return { checkHead, checkAgain: checkId }
}

const otherChainError = (ours: unknown, theirs: unknown): SourceError =>
  new SourceError(
    `the store follows chain ${ours}, and the node is now on chain ${theirs}.\n` +
      `Nothing was changed. Switch back to chain ${ours}, or create another store.`,
  )
