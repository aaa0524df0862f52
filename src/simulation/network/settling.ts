import { type Chain, claimsOf, internalsOfChain, refuseAction } from '../../chain/surface.js'
import type { Transaction } from '../../core/types.js'
import type { Wire } from './wire.js'

/** Long enough for several heartbeats to offer a rejected transaction to the miners again. */
const BLOCKS_TO_GIVE_UP = 50

/**
 * Makes the conditions that `settle` waits for: one head, and nothing pending. A node that never
 * mines never learns that the contract refuses what it holds, so that is given up on in the end.
 */
export function watchSettling(
  all: readonly Chain[],
  wire: Wire,
): (connected: () => Chain[]) => () => boolean {
  const rejectedClaims = new Set<string>()
  let rejections = 0
  /** A transaction that was just dropped may be in no mempool, and yet on its way to one. */
  let recentDrops = 0
  for (const chain of all) {
    internalsOfChain(chain).evictions.subscribe(() => {
      recentDrops++
      wire.afterDelivery(() => recentDrops--)
    })
    chain.subscribePending(({ type, transaction }) => {
      if (type !== 'rejected') return
      rejections++
      for (const claim of claimsOf(transaction)) rejectedClaims.add(claim)
    })
  }
  const wasRejected = (transaction: Transaction): boolean =>
    claimsOf(transaction).some((claim) => rejectedClaims.has(claim)) ||
    all.some((chain) => failsVerify(chain, transaction))

  return (connected) => {
    let quiet: { rejections: number; since: number } | undefined
    return () => {
      const chains = connected()
      const head = chains[0]?.getLastBlock()
      if (!head) return true
      if (recentDrops > 0) return false
      if (chains.some((chain) => chain.getLastBlock().hash !== head.hash)) return false

      const pending = chains.flatMap((chain) => chain.getPending())
      if (quiet?.rejections !== rejections) quiet = { rejections, since: head.number }
      const isQuiet = head.number - quiet.since >= BLOCKS_TO_GIVE_UP
      return pending.length === 0 || (isQuiet && pending.every(wasRejected))
    }
  }
}

/** After a soft fork, the old nodes hold such a transaction for ever, and each block with it is orphaned. */
function failsVerify(chain: Chain, transaction: Transaction): boolean {
  try {
    internalsOfChain(chain).verifier([transaction], refuseAction)
    return false
  } catch {
    return true
  }
}
