import type { Block, Chain, Site } from '../../chain/surface.js'
import { CALL } from '../../core/batch.js'
import type { Transaction } from '../../core/types.js'
import type { Hex } from '../hex.js'
import { addressFor } from './addresses.js'

/** A sender's next nonce: one past its highest, since a staged action may skip some. */
export interface Nonces {
  after(block: Block, sender: Hex): number
  /** A wallet's transaction behind a gap does not count, as in geth. */
  afterPending(head: Block, sender: Hex): number
  at(site: Site, sender: Hex): number
}

export const isSentBy = ({ from }: Transaction, sender: Hex): boolean =>
  from !== undefined && (from === sender || addressFor(from) === sender)

export function createNonces(chain: Chain): Nonces {
  /** Answers already given, so that the next walk towards genesis can stop there. */
  const known = new WeakMap<Block, Map<Hex, number>>()

  const raise = (next: number, transaction: Transaction, sender: Hex): number =>
    (transaction.nonce ?? -1) >= next && isSentBy(transaction, sender)
      ? (transaction.nonce as number) + 1
      : next

  function after(tip: Block, sender: Hex): number {
    let next = 0
    for (let block: Block | undefined = tip; block; block = chain.getBlock(block.parentHash)) {
      const answer = known.get(block)?.get(sender)
      if (answer !== undefined) {
        next = Math.max(next, answer)
        break
      }
      for (const transaction of block.actions) next = raise(next, transaction, sender)
    }
    // Only senders that the chain holds are kept, so that questions alone fill no memory.
    if (next > 0) known.set(tip, (known.get(tip) ?? new Map()).set(sender, next))
    return next
  }

  return {
    after,
    afterPending(head, sender) {
      let next = after(head, sender)
      const sent = new Set<number | undefined>()
      for (const transaction of chain.getPending()) {
        if (transaction.type !== CALL) next = raise(next, transaction, sender)
        else if (transaction.from === sender) sent.add(transaction.nonce)
      }
      while (sent.has(next)) next++
      return next
    },
    at: ({ parent, earlier }, sender) =>
      earlier.reduce(
        (next, transaction) =>
          transaction.type === CALL && transaction.from !== sender
            ? next
            : raise(next, transaction, sender),
        after(parent, sender),
      ),
  }
}
