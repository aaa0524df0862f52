import { actionsOf, membersOf } from '../../core/batch.js'
import { messageOf, SourceError, UsageError } from '../../core/errors.js'
import { isSame } from '../../core/isSame.js'
import type { Action, Sender, SourceBlock, TransactionReport } from '../../core/types.js'
import type { Internals } from '../../store/internals.js'
import { isPending, objectionTo } from './entries.js'
import { createHold } from './hold.js'
import type { Ledger } from './ledger.js'
import type { Scout } from './scout.js'
import type { Facts, Place } from './types.js'

/** Even with a small `finality`, a wallet's answer may come a few blocks after the transaction. */
const REMEMBERED_FINAL_BLOCKS = 128

const FIRST_RETRY_MS = 1000
const MAX_RETRY_MS = 30_000

/** Asks the source about the pending transactions, once for each head. */
export function createRemoteScout(
  internals: Internals,
  ledger: Ledger,
  publish: () => void,
): Scout {
  const { settings, undoWindow } = internals
  const { source } = settings
  const hold = createHold(internals, ledger)
  /** For each pending transaction, the head that it was last asked about. */
  const askedAt = new Map<string, string | undefined>()
  let finalBlocks: SourceBlock[] = []
  let asking: Promise<void> | undefined
  let retryMs = FIRST_RETRY_MS
  let retryTimer: ReturnType<typeof setTimeout> | undefined
  let isClosed = false

  function isOnBranch({ blockNumber, blockHash }: Place): boolean {
    const height = undoWindow.getHead()?.number ?? -1
    // Below the window the source's word has to do.
    return blockNumber <= height && (undoWindow.hashAt(blockNumber) ?? blockHash) === blockHash
  }

  /** Of those with one nonce, the one tracked last is expected. */
  function reviewRivals(sender: Sender): void {
    const rivals = ledger.rivalsOf(sender)
    for (const rival of rivals) ledger.amend(rival.hash, { isSuperseded: rival !== rivals.at(-1) })
  }

  /** Whether its actions are in the optimistic state already, and may be those of a rival. */
  function hasLookalike({ hash, expect = [] }: Facts, blocks: readonly SourceBlock[]): boolean {
    const expected = expect.flatMap(membersOf)
    const isAlike = (action: Action): boolean =>
      expected.some(({ type, payload }) => type === action.type && isSame(payload, action.payload))
    const isTwin = (other: Facts): boolean =>
      other.hash !== hash &&
      isPending(other) &&
      !objectionTo(other) &&
      !!other.expect?.flatMap(membersOf).some(isAlike)
    return (
      [...ledger.all.values()].some(isTwin) ||
      blocks.some((block) => actionsOf(block).some(isAlike))
    )
  }

  function take(hash: string, { transaction, receipt, rival }: TransactionReport): void {
    if (isClosed || !ledger.all.has(hash)) return
    if (transaction) {
      ledger.amend(hash, { transaction, from: transaction.from, nonce: transaction.nonce })
      reviewRivals(transaction)
    }
    if (receipt && isOnBranch(receipt)) ledger.amend(hash, { receipt })
    else if (rival && isOnBranch(rival)) ledger.amend(hash, { rival })
    ledger.amend(hash, { awaitsAnswer: undefined })
    hold.add(ledger.all.get(hash) as Facts)
  }

  /** False if the answer is still owed: the request failed, or a block says more than the source. */
  async function ask({ hash, from, nonce, transaction }: Facts): Promise<boolean> {
    try {
      take(hash, (await source.findTransaction?.({ hash, from, nonce, transaction })) ?? {})
      const facts = ledger.all.get(hash)
      return !facts?.seenIn || !isPending(facts)
    } catch (cause) {
      if (isClosed) return true
      take(hash, {})
      // It is no hash at all, and asking again would not help.
      const isHopeless = cause instanceof UsageError
      if (isHopeless) ledger.remove(hash)
      const outlook = isHopeless ? 'The tracker has forgotten it.' : 'The tracker will ask again.'
      internals.report(
        new SourceError(`could not look up transaction ${hash}: ${messageOf(cause)}\n${outlook}`, {
          cause,
        }),
      )
      return isHopeless
    }
  }

  async function askUntilCurrent(): Promise<void> {
    // Out of the commit, and after whatever else the caller tracks.
    await undefined
    for (let due = findDue(); due.length > 0; due = findDue()) {
      const base = hold.getBase()
      for (const { hash } of due) askedAt.set(hash, base.head?.hash)
      clearTimeout(retryTimer)
      if ((await Promise.all(due.map(ask))).every(Boolean)) retryMs = FIRST_RETRY_MS
      else retryLater()
      hold.release(base)
      publish()
    }
    asking = undefined
    hold.release(hold.getBase())
    publish()
  }

  function findDue(): Facts[] {
    const pending = new Map([...ledger.all].filter(([, facts]) => isPending(facts) && !isClosed))
    for (const [hash, head] of askedAt)
      if (!pending.has(hash) || head !== undoWindow.getHead()?.hash) askedAt.delete(hash)
    return [...pending.values()].filter(({ hash }) => !askedAt.has(hash))
  }

  function retryLater(): void {
    if (isClosed) return
    retryTimer = setTimeout(askAgain, retryMs)
    retryTimer.unref?.()
    retryMs = Math.min(retryMs * 2, MAX_RETRY_MS)
  }

  function askAgain(): void {
    askedAt.clear()
    askSoon()
  }

  function askSoon(): void {
    if (source.findTransaction && !isClosed) asking ??= askUntilCurrent()
  }

  return {
    find({ hash }, isNewlyExpected) {
      const current = (): Facts => ledger.all.get(hash) as Facts
      const blocks = [...finalBlocks, ...undoWindow.steps.map(({ block }) => block)]
      ledger.read(blocks, [current()])
      hold.add(current())
      reviewRivals(current())
      const mayAsk = isNewlyExpected && source.findTransaction && isPending(current())
      if (mayAsk && hasLookalike(current(), blocks)) ledger.amend(hash, { awaitsAnswer: true })
      askedAt.delete(hash)
      askSoon()
    },
    onForget: reviewRivals,
    onCommit(update) {
      const finalized = update.finalized?.map(({ block }) => block) ?? []
      finalBlocks = [...finalBlocks, ...finalized].slice(-REMEMBERED_FINAL_BLOCKS)
      hold.onCommit(update)
      askSoon()
    },
    settle() {
      if (!asking) askAgain()
      return asking
    },
    getHeld: hold.getHeld,
    close() {
      isClosed = true
      hold.release(hold.getBase())
      clearTimeout(retryTimer)
    },
  }
}
