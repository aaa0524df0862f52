import {
  type Block,
  type Chain,
  internalsOfChain,
  type PendingChange,
} from '../../chain/surface.js'
import type { Transaction } from '../../core/types.js'
import { claimOf } from './knownFacts.js'
import type { Lookup, LookupContext } from './lookup.js'
import type { Facts } from './types.js'

const EVICTED = 'it was evicted from the mempool. Submit it again.'

/** On a chain, blocks and the mempool tell all there is to know. */
export function createChainLookup({ internals, known, blocks, publish }: LookupContext): Lookup {
  const chain = internals.settings.source as Chain
  const { tree, mempool, evictions } = internalsOfChain(chain)
  const factsOf = (transaction: Transaction): Partial<Facts> => ({
    transaction,
    from: transaction.from,
    nonce: transaction.nonce,
  })
  /** The store may be about to track a rival. Listeners should not see the old one gone before that. */
  const publishSoon = (): void => void Promise.resolve().then(publish)

  /** The blocks that hold a transaction or its rival, on the branch that ends at `tip`. */
  function holdersOf(hash: string, tip = tree.head()): Block[] {
    const claims = [hash, claimOf(known.all.get(hash) as Facts) ?? '']
    return claims.flatMap((claim) => tree.claims.find(claim, tip) ?? [])
  }

  function onPendingChange(change: PendingChange): void {
    const { transaction } = change
    const { hash } = transaction
    const rejection = change.type === 'rejected' ? change.error.message : undefined
    if (known.all.has(hash)) known.amend(hash, { ...factsOf(transaction), rejection })
    if (change.type === 'rejected') publish()
    else if (supersedeRivalsOf(transaction) || known.all.has(hash)) publishSoon()
  }

  /** Of those with one nonce, the one in the mempool is expected. */
  function supersedeRivalsOf(pending: Transaction): boolean {
    const rivals = known.rivalsOf(pending)
    for (const { hash } of rivals) known.amend(hash, { isSuperseded: hash !== pending.hash })
    return rivals.length > 0
  }

  /** Fails a transaction that the chain once had, if nothing is left that could settle its fate. */
  function failIfEvicted({ hash, transaction, rejection }: Facts): void {
    if (!transaction || rejection !== undefined || holdersOf(hash).length > 0) return
    if (mempool.get(hash) || mempool.get(claimOf(transaction) ?? '')) return
    known.amend(hash, { rejection: EVICTED })
  }

  function onEviction(transaction: Transaction): void {
    const own = known.all.get(transaction.hash)
    const affected = [...known.rivalsOf(transaction), ...(own ? [own] : [])]
    affected.forEach(failIfEvicted)
    if (affected.length > 0) publishSoon()
  }

  const unsubscribes = [chain.subscribePending(onPendingChange), evictions.subscribe(onEviction)]

  return {
    find(hash) {
      const current = (): Facts => known.all.get(hash) as Facts
      const pending = mempool.get(hash)
      if (pending?.hash === hash) known.amend(hash, { ...factsOf(pending), rejection: undefined })
      else {
        const refused = chain.getRejected().find(({ transaction }) => transaction.hash === hash)
        if (refused)
          known.amend(hash, { ...factsOf(refused.transaction), rejection: refused.error.message })
        failIfEvicted(current())
      }
      const expected = mempool.get(claimOf(current()) ?? '')
      if (expected) supersedeRivalsOf(expected)
      // By hash, because a store that was stopped may be on a branch that the chain has left.
      const tip = tree.get(internals.undoWindow.getHead()?.hash ?? '')
      if (tip) blocks.search(holdersOf(hash, tip), hash)
    },
    onCommit({ reverted }) {
      if (reverted.length > 0) chain.getPending().forEach(supersedeRivalsOf)
    },
    settle: () => undefined,
    getHeld: () => undefined,
    close() {
      for (const unsubscribe of unsubscribes) unsubscribe()
    },
  }
}
