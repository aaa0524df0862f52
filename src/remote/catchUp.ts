import { SourceError } from '../core/errors.js'
import type { Plan } from '../core/types.js'
import type { Cancellation } from '../core/waiting.js'
import type { ChainGuard } from './nodeHooks.js'
import { planTowards } from './planTowards.js'
import { createReader } from './reader.js'
import type { Followed } from './types.js'

/** Both bound a chase: a source that moves on every request must not keep `sync()` for ever. */
const MAX_EXTRA_ROUNDS = 8
const MAX_FAILED_ROUNDS = 3

/**
 * Brings the store to the source's head in rounds: look at the head, plan, commit. Every round
 * looks afresh, so a fork in the middle of a catch-up is a reorg like any other. A listener may
 * stop the store at any point. After that, nothing is asked or committed.
 */
export async function catchUp(
  store: Followed,
  guard: ChainGuard | undefined,
  turn: Cancellation,
  report: (error: unknown) => void,
): Promise<void> {
  const { source, retry, status, storage } = store
  const reader = createReader(source, retry, turn)
  let goal: number | undefined
  let extraRounds = 0
  let failures: { error: SourceError; head: string }[] = []

  if (storage) await storage.waitForSave(turn)
  for (;;) {
    const head = await reader.head()
    if (guard) await guard.checkHead(head, turn)
    if (turn.isCancelled) return
    goal ??= head.number
    status.noteSourceHead(head)

    // A block can go missing because it was orphaned. If the head has not moved, it was not that.
    const failure = failures.at(-1)
    if (failure?.head === head.hash) throw failure.error

    let plans: Plan[]
    try {
      plans = await planTowards(head, store, reader)
      const tip = plans.at(-1)?.blocks.at(-1)
      if (tip && tip !== head) await guard?.checkAgain(turn)
    } catch (error) {
      // Another chain would explain any error.
      if (!turn.isCancelled) await guard?.checkAgain(turn)
      if (!(error instanceof SourceError) || failures.length === MAX_FAILED_ROUNDS) throw error
      failures.push({ error, head: head.hash })
      continue
    }
    failures = []

    for (const plan of plans) {
      if (turn.isCancelled) return
      store.carryOut(plan, report)
      if (storage) await storage.waitForSave(turn)
    }

    const blocks = plans.at(-1)?.blocks ?? []
    const reached = blocks.at(-1)
    if (!reached) return
    // If a round asked for nothing but the head, another look would be no fresher.
    const isHeadFresh = reached === head && blocks.length === 1
    const isChasing = reached.number >= goal
    if (isHeadFresh || (isChasing && ++extraRounds > MAX_EXTRA_ROUNDS)) return
  }
}
