import type { Chain } from '../../chain/surface.js'
import { InvalidActionError } from '../../core/errors.js'
import { isHash } from '../../core/hashText.js'
import type { Transaction } from '../../core/types.js'
import { PeerError } from '../PeerError.js'
import { MAX_LIST, MAX_REJECTIONS_EACH } from './limits.js'
import { type Message, type Send, takeBatch } from './messages.js'
import { createQuota } from './quota.js'
import { createRecentMap, createRecentSet } from './recent.js'

/** How a node gets pending transactions from its peers, and gives them its own. */
export interface TransactionExchange {
  isFromPeer(transaction: Transaction): boolean
  /** Notes a transaction that this node has had, so that it is not taken again. */
  remember(transaction: Transaction): void
  /** A rejected one may only have overtaken another that it needs, so it can be taken again. */
  reject(transaction: Transaction): void
  /** Asks a peer for those of these that are new, and that nobody has been asked for. */
  want(hashes: readonly string[], peer: string, insist?: boolean): void
  serve(request: Message<'getTransactions'>): void
  receive(reply: Message<'transactions'>, length: number): void
  forgetRequests(): void
}

export function createTransactionExchange(
  chain: Chain,
  send: Send,
  report: (error: unknown) => void,
  maxPending: number,
): TransactionExchange {
  // Without this, two transactions with one nonce would replace each other around the network for ever.
  const history = createRecentMap<{ rejections: number; isWelcome: boolean }>(MAX_LIST)
  const requests = createRecentSet(MAX_LIST)
  const quota = createQuota(chain, maxPending)

  const isWelcome = (hash: string): boolean => history.get(hash)?.isWelcome ?? true
  const rejectionsOf = (hash: string): number => history.get(hash)?.rejections ?? 0

  function remember({ hash }: Transaction): void {
    history.set(hash, { rejections: rejectionsOf(hash), isWelcome: false })
  }

  function reject({ hash }: Transaction): void {
    history.set(hash, { rejections: rejectionsOf(hash) + 1, isWelcome: true })
    quota.remove(hash)
  }

  function want(offered: readonly string[], peer: string, insist = false): void {
    const hashes = offered.filter(
      (hash) =>
        isWelcome(hash) &&
        rejectionsOf(hash) < MAX_REJECTIONS_EACH &&
        (requests.add(hash) || insist),
    )
    if (hashes.length === 0) return
    quota.makeRoom(hashes.length, 0)
    const fitting = hashes.filter((_, index) => quota.hasRoom(index + 1))
    if (fitting.length > 0) send({ type: 'getTransactions', hashes: fitting }, peer)
  }

  function serve({ hashes, from }: Message<'getTransactions'>): void {
    const wanted = new Set(hashes)
    const found = chain.getPending().filter(({ hash }) => wanted.has(hash))
    while (found.length > 0) {
      send({ type: 'transactions', transactions: found.splice(0, takeBatch(found).length) }, from)
    }
  }

  /** Throws `PeerError` unless the transaction is valid, and fits. */
  function add(transaction: Transaction, peer: string): void {
    const problem = (reason: PeerError['reason'], words: string, cause?: unknown): PeerError =>
      new PeerError(reason, `a transaction was dropped: ${words}`, { peer, cause })
    // The chain would give it a hash of its own, and so make a new transaction on every node.
    if (!isHash(transaction?.hash)) throw problem('invalid-transaction', 'it has no hash.')
    if (!isWelcome(transaction.hash)) return
    if (!quota.hasRoom(1))
      throw problem('mempool-full', 'the mempool is full. Mine, or raise `maxPending`.')

    let isPending = true
    try {
      chain.submit(transaction)
    } catch (error) {
      // Not the peer's fault: one of the chain's own listeners threw.
      if (!(error instanceof InvalidActionError)) report(error)
      // The peer has not seen that block or that rival yet, or is on another branch.
      else if (/^duplicate|^priority$/.test(error.reason)) isPending = false
      else if (error.reason === 'verify') {
        // The peer may only have other rules, so the rest of its message still counts.
        report(problem('invalid-transaction', error.message, error))
        isPending = false
      } else throw problem('invalid-transaction', error.message, error)
    }
    remember(transaction)
    if (isPending) quota.add(transaction)
  }

  function receive({ transactions, from }: Message<'transactions'>, length: number): void {
    quota.makeRoom(transactions.length, length)
    for (const transaction of transactions) add(transaction as Transaction, from)
  }

  return {
    isFromPeer: ({ hash }) => quota.has(hash),
    remember,
    reject,
    want,
    serve,
    receive,
    forgetRequests: requests.clear,
  }
}
