import { messageOf, SourceError, UsageError } from '../../core/errors.js'
import type { Sender, SourceBlock, TransactionReport } from '../../core/types.js'
import { isPending } from './entries.js'
import { byOrder } from './knownFacts.js'
import { createLookalikeFinder } from './lookalikes.js'
import type { Lookup, LookupContext } from './lookup.js'
import { createBaseHolder } from './optimisticBase.js'
import { readReport } from './readReport.js'
import type { Facts, Place } from './types.js'

/** Even with a small `finality`, a wallet's answer may come a few blocks after the transaction. */
const REMEMBERED_FINAL_BLOCKS = 128

const FIRST_RETRY_MS = 1000
const MAX_RETRY_MS = 30_000

/** Asks the source about the pending transactions, once for each head. */
export function createRemoteLookup(context: LookupContext): Lookup {
  const { internals, known, blocks, publish } = context
  const { settings, undoWindow } = internals
  const { source } = settings
  const holder = createBaseHolder(internals, known)
  const hasLookalike = createLookalikeFinder(known)
  const pending = new Set([...known.all.values()].filter(isPending).map(({ hash }) => hash))
  /** Those of them that the source has not been asked about at this head. */
  let due = new Set(pending)
  let finalBlocks: SourceBlock[] = []
  let asking: Promise<void> | undefined
  let retryMs = FIRST_RETRY_MS
  let retryTimer: ReturnType<typeof setTimeout> | undefined
  let isClosed = false

  known.watch((hash, _, facts) => {
    if (!facts || !isPending(facts)) for (const set of [pending, due]) set.delete(hash)
    else if (!pending.has(hash)) for (const set of [pending, due]) set.add(hash)
  })

  function isOnBranch({ blockNumber, blockHash }: Place): boolean {
    const height = undoWindow.getHead()?.number ?? -1
    // Below the window the source's word has to do.
    return blockNumber <= height && (undoWindow.hashAt(blockNumber) ?? blockHash) === blockHash
  }

  /** Of those with one nonce, the one tracked last is expected. */
  function reviewRivals(sender: Sender): void {
    const rivals = known.rivalsOf(sender)
    for (const rival of rivals) known.amend(rival.hash, { isSuperseded: rival !== rivals.at(-1) })
  }

  function take(hash: string, { transaction, receipt, rival }: TransactionReport): void {
    const facts = known.all.get(hash)
    if (isClosed || !facts) return
    if (transaction) {
      const from = transaction.from ?? facts.from
      const nonce = transaction.nonce ?? facts.nonce
      known.amend(hash, { transaction, from, nonce })
      reviewRivals({ from, nonce })
    }
    if (receipt && isOnBranch(receipt)) known.amend(hash, { receipt })
    else if (rival && isOnBranch(rival)) known.amend(hash, { rival })
    known.amend(hash, { awaitsAnswer: undefined })
    if (holder.review(hash)) context.touch(hash)
  }

  /** False if the answer is still owed: the request failed, or a block says more than the source. */
  async function ask({ hash, from, nonce, transaction }: Facts): Promise<boolean> {
    let hasAnswered = false
    try {
      const answer = await source.findTransaction?.({ hash, from, nonce, transaction })
      hasAnswered = true
      const report = readReport(answer)
      context.checkStorable(report)
      take(hash, report)
      const facts = known.all.get(hash)
      return !facts?.seenIn || !isPending(facts)
    } catch (cause) {
      if (isClosed) return true
      take(hash, {})
      // It is no hash at all, and asking again would not help.
      const isHopeless = !hasAnswered && cause instanceof UsageError
      if (isHopeless) known.remove(hash)
      const outlook = isHopeless ? 'The tracker has forgotten it.' : 'The tracker will ask again.'
      internals.status.report(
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
    while (due.size > 0 && !isClosed) {
      const base = holder.getBase()
      const asked = Array.from(due, (hash) => known.all.get(hash) as Facts).sort(byOrder)
      due.clear()
      // A retry that is waiting may be for a transaction that is not among these.
      if (asked.length === pending.size) clearTimeout(retryTimer)
      if ((await Promise.all(asked.map(ask))).every(Boolean)) retryMs = FIRST_RETRY_MS
      else retryLater()
      holder.release(base)
      publish()
    }
    asking = undefined
    holder.release(holder.getBase())
    publish()
  }

  function retryLater(): void {
    if (isClosed) return
    clearTimeout(retryTimer)
    retryTimer = setTimeout(askAgain, retryMs)
    retryTimer.unref?.()
    retryMs = Math.min(retryMs * 2, MAX_RETRY_MS)
  }

  function askAgain(): void {
    due = new Set(pending)
    askSoon()
  }

  function askSoon(): void {
    if (source.findTransaction && !isClosed) asking ??= askUntilCurrent()
  }

  return {
    find(hash, isNewlyExpected) {
      const current = (): Facts => known.all.get(hash) as Facts
      const recent = [...finalBlocks, ...undoWindow.steps.map(({ block }) => block)]
      blocks.search(recent, hash)
      if (holder.review(hash)) context.touch(hash)
      reviewRivals(current())
      if (!source.findTransaction || !isPending(current())) return
      if (isNewlyExpected && hasLookalike(current(), recent))
        known.amend(hash, { awaitsAnswer: true })
      due.add(hash)
      askSoon()
    },
    onForget: reviewRivals,
    onCommit(update) {
      const finalized = update.finalized?.map(({ block }) => block) ?? []
      finalBlocks = [...finalBlocks, ...finalized].slice(-REMEMBERED_FINAL_BLOCKS)
      holder.onCommit(update)
      askAgain()
    },
    settle() {
      if (!asking) askAgain()
      return asking
    },
    getHeld: holder.getHeld,
    close() {
      isClosed = true
      holder.release(holder.getBase())
      clearTimeout(retryTimer)
    },
  }
}
