import type { Block, PendingChange } from '../../chain/surface.js'
import { describe } from '../../core/checks.js'
import { encode } from '../../core/codec.js'
import { hashText } from '../../core/hashText.js'
import type { HeadChange, Transaction } from '../../core/types.js'
import { PeerError } from '../PeerError.js'
import { createBlockExchange } from './blockExchange.js'
import { MAX_LIST } from './limits.js'
import { type Body, ID_DIGITS, type Message, readMessage, writeMessage } from './messages.js'
import { createRecentSet } from './recent.js'
import { createTransactionExchange } from './transactionExchange.js'
import type { GossipOptions } from './types.js'

/** The rules of gossip: what a node says when something happens. It has no clock and no socket. */
export interface Peer {
  readonly id: string
  onOpen(): void
  onHeartbeat(): void
  onHeadChange(change: HeadChange<Block>): void
  onPendingChange(change: PendingChange): void
  /** Throws `PeerError` for a message that it cannot use. */
  onMessage(text: unknown): void
}

export function createPeer(
  { chain, transport, maxPending }: Required<GossipOptions>,
  transmit: (text: string, to?: string) => void,
  report: (error: unknown) => void,
): Peer {
  const id = hashText(encode(chain.seed)).slice(-ID_DIGITS)
  const genesis = (chain.getBlock(0) as Block).hash.slice(-ID_DIGITS)
  const send = (body: Body, to?: string): void =>
    transmit(writeMessage({ genesis, from: id, to }, body), to)
  const blocks = createBlockExchange(chain, send, report)
  const transactions = createTransactionExchange(chain, send, report, maxPending)
  const strangers = createRecentSet(100)
  chain.getPending().forEach(transactions.remember)

  function announce(
    type: 'hello' | 'have' | 'heartbeat',
    pending: readonly Transaction[],
    to?: string,
  ): void {
    const hashes = pending.slice(0, MAX_LIST).map(({ hash }) => hash)
    send({ type, head: chain.getLastBlock().hash, pending: hashes }, to)
  }

  // What a node makes, it sends whole. What it passes on, it only names, as most peers have it.
  function onHeadChange({ reverted, applied }: HeadChange<Block>): void {
    const head = applied.at(-1)
    const isOwn = head !== undefined && !blocks.isFromPeer(head)
    if (isOwn) send({ type: 'blocks', head: head.hash, blocks: [head] })

    // Orphaned transactions are pending again, and the other branch's miners may never have seen them.
    const hasOrphaned = reverted.some((block) => block.actions.length > 0)
    const pending = hasOrphaned ? chain.getPending() : []
    pending.forEach(transactions.remember)
    if (hasOrphaned || (!isOwn && !transport.reachesAll)) announce('have', pending)
  }

  function onPendingChange({ type, transaction }: PendingChange): void {
    if (type === 'rejected') return void transactions.reject(transaction)
    transactions.remember(transaction)
    if (!transactions.isFromPeer(transaction))
      send({ type: 'transactions', transactions: [transaction] })
    else if (!transport.reachesAll) announce('have', [transaction])
  }

  /** A stranger is reported once, and answered once so that it finds out too. */
  function turnAway({ from, type }: Message, error: () => PeerError): void {
    const isNew = strangers.add(from)
    if (isNew || type === 'hello') announce('have', [], from)
    if (isNew) throw error()
  }

  function onMessage(text: unknown): void {
    const message = readMessage(text)
    const { from: peer, to = id } = message
    const { length } = text as string
    if (peer === id) return void turnAway(message, () => sameSeedError(chain.seed, peer))
    if (to !== id) return
    if (message.genesis !== genesis) return void turnAway(message, () => foreignGenesisError(peer))

    if (message.type === 'getBlocks') blocks.serve(message)
    else if (message.type === 'blocks') blocks.receive(message, length)
    else if (message.type === 'getTransactions') transactions.serve(message)
    else if (message.type === 'transactions') transactions.receive(message, length)
    else {
      if (message.type === 'hello') announce('have', chain.getPending(), peer)
      blocks.want(message.head, peer, message.type === 'heartbeat')
      transactions.want(message.pending, peer, message.type === 'heartbeat')
    }
  }

  return {
    id,
    onOpen() {
      // The answers may have been lost in the outage.
      blocks.forgetRequests()
      transactions.forgetRequests()
      announce('hello', chain.getPending())
    },
    onHeartbeat: () => announce('heartbeat', chain.getPending()),
    onHeadChange,
    onPendingChange,
    onMessage,
  }
}

const sameSeedError = (seed: number | string, peer: string): PeerError =>
  new PeerError(
    'same-seed',
    `it has the same seed as this node, ${describe(seed)}, so the two would give different ` +
      'transactions one hash. It is ignored. Give each peer its own: createChain({ seed }).',
    { peer },
  )

const foreignGenesisError = (peer: string): PeerError =>
  new PeerError(
    'foreign-genesis',
    'its chain has another genesis. It is ignored. Give all peers the same `difficulty` or `consensus`.',
    { peer },
  )
