import { describe, isObject } from '../../core/checks.js'
import { messageOf, SourceError } from '../../core/errors.js'
import { RpcError } from '../errors.js'
import type { Client } from './client.js'
import { prepareCall } from './contractCall.js'
import { isRefusal, kindOf } from './readError.js'
import type { Enrich, EnrichContext, RpcBlock, RpcSource } from './types.js'

const NO_STATE = /missing trie|BlockOutOfRange|historical|pruned|no state/i

type Action = RpcBlock['actions'][number]

/** Makes a function that runs the user's `enrich` on a block, with its reads pinned to that block. */
export function createEnricher(
  enrich: Enrich,
  client: Client,
  reads: Pick<RpcSource, 'call' | 'getBalance'>,
): (block: RpcBlock) => Promise<RpcBlock> {
  return async (block) => {
    let [begun, underWay] = [0, 0]
    /** A `catch` that is meant for a revert would otherwise put a passing fault into the state for good. */
    const faults: unknown[] = []
    async function watch<T>(read: Promise<T>): Promise<T> {
      begun++
      underWay++
      try {
        return await read
      } catch (error) {
        const isTheNodes = error instanceof RpcError || error instanceof SourceError
        if (isTheNodes && kindOf(error) !== 'revert') faults.push(error)
        throw error
      } finally {
        underWay--
      }
    }
    const call: EnrichContext['call'] = (request) => watch(reads.call(request, block))
    const context: EnrichContext = {
      call,
      readContract: async (options) => prepareCall('readContract', options)({ call }, block),
      getBalance: (address) => watch(reads.getBalance(address, block)),
    }

    const work = (async () => enrich({ ...block, actions: [...block.actions] }, context))()
    try {
      // Its reads have time limits of their own, and may have to wait their turn.
      for (let before = begun; !(await client.isDoneInTime(work)); before = begun)
        if (underWay === 0 && begun === before) throw new Error('it took longer than `timeoutMs`.')
      if (faults.length > 0) throw faults[0]
      return { ...block, actions: readActions(await work, block.actions) }
    } catch (cause) {
      if (isRefusal(cause)) throw cause
      const problem = `\`enrich\` failed on block ${block.number}: ${messageOf(cause)}`
      const advice = NO_STATE.test(problem) ? ' Reads at old blocks need an archive node.' : ''
      throw new SourceError(problem + advice, { cause })
    }
  }
}

function readActions(returned: unknown, originals: readonly Action[]): Action[] {
  const advice = 'Return all of the actions, as in [...block.actions, added].'
  const isActions =
    Array.isArray(returned) &&
    returned.every((each) => isObject(each) && typeof each.type === 'string')
  if (!isActions)
    throw new Error(`it gave ${describe(returned)}, and not a list of actions. ${advice}`)

  const idOf = ({ hash, logIndex }: Action): string => `${hash} ${logIndex}`
  const kept = new Set(returned.map(idOf))
  const lost = originals.find((action) => !kept.has(idOf(action)))
  if (lost)
    throw new Error(`it left out a ${lost.type}, or its \`hash\` or \`logIndex\`. ${advice}`)

  // An added action belongs to the transaction before it.
  let { hash } = originals[0] as Action
  return returned.map((action: Action) => {
    hash = action.hash ?? hash
    return { ...action, hash }
  })
}
