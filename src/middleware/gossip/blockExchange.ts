import { type Block, type Chain, hashHeader } from '../../chain/surface.js'
import { InvalidBlockError, isOfRules, messageOf } from '../../core/errors.js'
import { PeerError } from '../PeerError.js'
import { BLOCKS_PER_BATCH, MAX_REFUSED_BLOCKS } from './limits.js'
import { type Message, type Send, takeBatch } from './messages.js'
import { type Arrival, createParentless } from './parentless.js'
import { createRecentMap, createRecentSet } from './recent.js'

/** How a node gets blocks from its peers, and gives them its own. */
export interface BlockExchange {
  /** Whether a peer sent this block a moment ago, so that others are likely to have it too. */
  isFromPeer(block: Block): boolean
  /** Asks a peer for its branch, unless the head is known or someone has been asked for it. */
  want(head: string, peer: string, insist?: boolean): void
  serve(request: Message<'getBlocks'>): void
  receive(reply: Message<'blocks'>, length: number): void
  forgetRequests(): void
}

export function createBlockExchange(
  chain: Chain,
  send: Send,
  report: (error: unknown) => void,
): BlockExchange {
  const parentless = createParentless()
  const requests = createRecentSet(1000)
  const received = createRecentSet(1000)
  /** How far the download from each peer got. Until its branch wins, the head does not show that. */
  const progress = createRecentMap<string>(20)

  /** Blocks that break our rules, and those built on them. Their peers may go on for ever. */
  const refused = createRecentSet(MAX_REFUSED_BLOCKS)
  const lastRefused = createRecentMap<string>(5)

  const isKnown = (hash: unknown): boolean =>
    typeof hash === 'string' && chain.getBlock(hash) !== undefined
  const isSettled = (hash: string): boolean => isKnown(hash) || refused.has(hash)

  /** The ten newest hashes, then ever wider gaps: a few dozen find a fork at any depth. */
  function ask(peer: string): void {
    // Naming refused blocks too keeps their peer from sending them again.
    const locator = [...progress.values(), ...lastRefused.values()]
    let gap = 1
    for (let number = chain.getLastBlock().number; number > 0; number -= gap) {
      locator.push((chain.getBlock(number) as Block).hash)
      if (chain.getLastBlock().number - number >= 9) gap *= 2
    }
    send({ type: 'getBlocks', locator }, peer)
  }

  function want(head: string, peer: string, insist = false): void {
    if (!isSettled(head) && (requests.add(head) || insist)) ask(peer)
  }

  function serve({ locator, from }: Message<'getBlocks'>): void {
    const shared = locator
      .map((hash) => chain.getBlock(hash))
      .filter((block) => block !== undefined && chain.getBlock(block.number) === block)
    const fork = Math.max(0, ...shared.map((block) => (block as Block).number))
    const head = chain.getLastBlock()
    const length = Math.min(head.number - fork, BLOCKS_PER_BATCH)
    const blocks = takeBatch(Array.from({ length }, (_, index) => chain.getBlock(fork + 1 + index)))
    if (blocks.length > 0) send({ type: 'blocks', head: head.hash, blocks }, from)
  }

  function add(arrival: Arrival): 'settled' | 'parentless' | 'invalid' {
    const { block, peer } = arrival
    if (isSettled(block?.hash)) return 'settled'
    // Only under its true hash, or a stranger could have us refuse an honest block.
    if (refused.has(block?.parentHash) && hasTrueHash(block)) return refuse(block)
    try {
      chain.addBlock(block)
    } catch (error) {
      const isRefused = !isKnown(block?.hash)
      if (
        isRefused &&
        error instanceof InvalidBlockError &&
        error.reason === 'unknown-parent' &&
        !refused.has(block.parentHash)
      ) {
        parentless.hold(arrival)
        return 'parentless'
      }
      if (isRefused) {
        report(new PeerError('invalid-block', messageOf(error), { peer, cause: error }))
        return error instanceof InvalidBlockError && isOfRules(error) ? refuse(block) : 'invalid'
      }
      // The block is in, and one of the chain's own listeners threw. That is not the peer's fault.
      report(error)
    }
    received.add(block.hash)
    return 'settled'
  }

  function refuse({ hash }: Block): 'settled' {
    refused.add(hash)
    lastRefused.set(hash, hash)
    return 'settled'
  }

  function addWaitingChildren(): void {
    for (;;) {
      const children = parentless.release((block) => isSettled(block.parentHash))
      if (children.length === 0) return
      children.forEach(add)
    }
  }

  function receive({ blocks, head, from: peer }: Message<'blocks'>, length: number): void {
    let outcome: ReturnType<typeof add> | undefined
    for (const block of blocks) {
      outcome = add({ block: block as Block, peer, length })
      if (outcome !== 'settled') break
    }
    addWaitingChildren()

    if (outcome === 'parentless') want(head, peer)
    if (outcome === 'settled' && !isSettled(head)) {
      const last = (blocks.at(-1) as Block).hash
      progress.set(peer, last)
      // When two peers have sent the same batch, only one is asked for the next.
      if (requests.add(`after ${last}`)) ask(peer)
    }
  }

  return {
    isFromPeer: ({ hash }) => received.has(hash),
    want,
    serve,
    receive,
    forgetRequests: requests.clear,
  }
}

function hasTrueHash(block: Block): boolean {
  try {
    return hashHeader(block) === block.hash
  } catch {
    return false
  }
}
