import { type Block, type Chain, wrapChain } from '../../chain/surface.js'
import { membersOf } from '../../core/batch.js'
import { isObject, isPlainObject } from '../../core/checks.js'
import type { Action } from '../../core/types.js'
import { CODES, RpcError } from '../errors.js'
import { isWord, toCount } from '../hex.js'
import type { RpcRequest } from '../types.js'

// What the heap grows by, in bytes, as measured on Node 20 and rounded up.
const BLOCK = 640
const TRANSACTION = 256
/** An action in a block, with its log and its place in the index of receipts. */
const MINED_ACTION = 1536
export const VALUE = 64

/** The methods that keep what they are given. */
const KEEPS = /^(chainfold_(submit|mine|reorg)|eth_(send(Raw)?Transaction|newFilter|subscribe))$/

/** The memory that requests have made a provider keep, by estimate. */
export interface Budget {
  /** Refuses a request that would not fit, before it has changed anything. */
  admit(call: RpcRequest): void
  /** Counts bytes as kept, until the returned function is called. */
  spend(bytes: number): () => void
  /** The chain to give to the methods. What they add to it is counted. */
  meter(chain: Chain): Chain
}

/** A program that calls its own provider answers for its own memory. */
export const NO_BUDGET: Budget = { admit() {}, spend: () => () => {}, meter: (chain) => chain }

export function createBudget(limit: number): Budget {
  let used = 0

  function need(bytes: number): void {
    if (used + bytes <= limit) return
    throw new RpcError(
      CODES.limitExceeded,
      `the node has no room for this: it keeps at most ${Math.floor(limit / 2 ** 20)} MiB, and holds ${Math.floor(used / 2 ** 20)}. ` +
        'Start a new node, or one with a larger heap, as with NODE_OPTIONS=--max-old-space-size=8192.',
    )
  }

  function spend(bytes: number): () => void {
    used += bytes
    return () => {
      used -= bytes
    }
  }

  function admit(call: RpcRequest): void {
    const perAction = call.method.startsWith('chainfold_') ? TRANSACTION + MINED_ACTION : 0
    const given = KEEPS.test(call.method) ? weightOf(call.params, perAction) + VALUE : 0
    const price = given + BLOCK * blocksMinedBy(call)
    // It may hold more than its limit, as a price is a guess. Reading goes on even then.
    if (price > 0 || call.method === 'evm_snapshot') need(price)
  }

  function meter(chain: Chain): Chain {
    const known = new WeakSet<Action>()
    /** A transaction pays for its first block in advance, so that the mempool can always be mined. */
    const prepaid = new WeakSet<Action>()
    const placeOf = (transaction: Action): number =>
      MINED_ACTION * (membersOf(transaction).length || 1)

    function payFor<T extends Action>(transaction: T): T {
      if (known.has(transaction)) return transaction
      known.add(transaction)
      prepaid.add(transaction)
      spend(TRANSACTION + weightOf(transaction) + placeOf(transaction))
      return transaction
    }
    function payForBlock(block: Block): Block {
      spend(BLOCK)
      for (const each of block.actions) if (!prepaid.delete(payFor(each))) spend(placeOf(each))
      return block
    }
    return wrapChain(chain, {
      submit: (action) => payFor(chain.submit(action)),
      mine: (actions, options) => payForBlock(chain.mine(actions, options)),
      reorg(options) {
        // A fault reorgs during a read, which has no price.
        if (options.blocks?.length) need(0)
        const change = chain.reorg(options)
        change.applied.forEach(payForBlock)
        return change
      },
    })
  }

  return { admit, spend, meter }
}

/** How many blocks a request asks for. Parameters that its method will refuse may give any count. */
export function blocksMinedBy({ method, params }: RpcRequest): number {
  const [first] = Array.isArray(params) ? params : []
  const { depth, blocks } = isPlainObject(first) ? first : { depth: first, blocks: undefined }
  switch (method) {
    case 'anvil_mine':
    case 'hardhat_mine':
      return toCount(first ?? 1) ?? 0
    case 'anvil_reorg':
      return toCount(depth) ?? 0
    case 'chainfold_reorg':
      return Array.isArray(blocks) ? blocks.length : (toCount(depth) ?? 0) + 1
    default:
      return method === 'evm_mine' || method === 'chainfold_mine' ? 1 : 0
  }
}

/** About the bytes that a value takes. It does not recurse, since JSON may nest to any depth. */
export function weightOf(root: unknown, perAction = 0): number {
  let weight = 0
  const seen = new Set<unknown>()
  for (const waiting = [root]; waiting.length > 0; ) {
    const value = waiting.pop()
    // One character past Latin-1 doubles a whole string.
    if (typeof value === 'string') weight += value.length * (/[^\0-\xff]/.test(value) ? 2 : 1)
    else if (ArrayBuffer.isView(value)) weight += value.byteLength
    else if (isObject(value) && !seen.has(value)) {
      for (const child of Object.values(value)) {
        weight += VALUE
        if (Array.isArray(value) && (isWord(child) || Object(child).type)) weight += perAction
        waiting.push(child)
        // Only a parent can be its own ancestor.
        if (isObject(child)) seen.add(value)
      }
      if (!Array.isArray(value)) for (const key in value) weight += key.length
    }
  }
  return weight
}
