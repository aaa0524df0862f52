import type { Chain } from '../chain/surface.js'
import { InvalidActionError } from '../core/errors.js'
import type { Action, Transaction } from '../core/types.js'
import type { Draws } from './draws.js'
import type { Item, Items } from './moves.js'

/** Who sends a transaction that can be replaced, if its action names nobody. */
const SENDER = 'sender'

type Blocks = Action[][]

/**
 * Makes a function that gives the actions for new blocks, `depth` below the head. It leaves out
 * those that the chain would refuse.
 */
export function createFitter(
  chain: Chain,
  draws: Draws | undefined,
): (depth: number, lists: readonly Items[], timestamps?: readonly number[]) => Blocks {
  let nonces = 0

  function actionOf({ action, role, pick }: Item, orphaned: readonly Transaction[]): Action {
    if (role === 'moved') return orphaned[pick % orphaned.length] ?? action
    if (role === 'plain' || action?.nonce !== undefined) return action
    const rivals = orphaned.filter(
      ({ from, nonce }) =>
        from !== undefined && nonce !== undefined && from === (action.from ?? from),
    )
    const rival = role === 'replacement' ? rivals[pick % rivals.length] : undefined
    return {
      ...action,
      from: rival?.from ?? action?.from ?? SENDER,
      nonce: rival?.nonce ?? nonces++,
    }
  }

  return (depth, lists, times) => {
    if (lists.every((items) => items.length === 0)) return lists.map(() => [])
    const branch = chain.getBlocks()
    const orphaned = branch.splice(branch.length - depth).flatMap((block) => block.actions)
    const kept = draws?.isPossible ? branch.flatMap((block) => block.actions) : []

    /** A reorg is all or nothing. So one that ends in a malformed action is a dry run of all before it. */
    function isValid(blocks: Blocks): boolean {
      if (draws?.isPossible?.([...kept, ...blocks.flat()]) === false) return false
      const timestamps = times && [...times.slice(0, blocks.length), Number.MAX_SAFE_INTEGER]
      try {
        chain.reorg({ depth, blocks: [...blocks, [{ type: '' }]], timestamps })
      } catch (error) {
        if (!(error instanceof InvalidActionError)) throw error
        return error.reason === 'transaction'
      }
      return false
    }

    const wanted = lists.map((items) => items.map((item) => actionOf(item, orphaned)))
    if (isValid(wanted)) return wanted
    const blocks: Blocks = []
    /** By halves, so that a few refusals in a full block cost a few dry runs. */
    function add(block: Action[], actions: readonly Action[]): void {
      block.push(...actions)
      if (actions.length === 0 || isValid(blocks)) return
      block.length -= actions.length
      if (actions.length === 1) return
      add(block, actions.slice(0, actions.length >> 1))
      add(block, actions.slice(actions.length >> 1))
    }
    for (const actions of wanted) {
      blocks.push([])
      add(blocks.at(-1) as Action[], actions)
    }
    return blocks
  }
}
