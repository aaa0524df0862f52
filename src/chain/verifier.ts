import { describe, isThenable } from '../core/checks.js'
import { messageOf, UsageError } from '../core/errors.js'
import type { Transaction } from '../core/types.js'
import { leafOf, type Refuse } from './transactions.js'
import type { ChainRules } from './types.js'

/** So many refusals are remembered. Anyone can make more, for nothing. */
const MAX_REFUSALS = 10_000

/** Applies the rules that need no state to the transactions of one block, or to one that is submitted. */
export type Verifier = (transactions: readonly Transaction[], refuse: Refuse) => void

/** A signature takes milliseconds to check, and a transaction may be mined many times. So verdicts are kept. */
export function createVerifier({ verify, maxActions = Infinity }: ChainRules): Verifier {
  const accepted = new Set<string>()
  const refused = new Map<string, { cause: unknown }>()

  function refusalOf(transaction: Transaction): { cause: unknown } | undefined {
    const key = leafOf(transaction)
    if (accepted.has(key) || refused.has(key)) return refused.get(key)
    try {
      // A check that says no, or will say so later, must not pass for one that has passed.
      const answer: unknown = verify?.(transaction)
      if (isThenable(answer)) answer.then(undefined, () => {})
      if (answer === false || isThenable(answer))
        throw new UsageError(`it returned ${describe(answer)}. Return nothing, or throw.`)
      accepted.add(key)
    } catch (cause) {
      if (refused.size === MAX_REFUSALS) refused.clear()
      refused.set(key, { cause })
    }
    return refused.get(key)
  }

  return (transactions, refuse) => {
    if (transactions.length > maxActions)
      refuse(
        'too-many',
        `a block holds at most ${maxActions} transactions, and this has ${transactions.length}.`,
      )
    for (const transaction of verify ? transactions : []) {
      const refusal = refusalOf(transaction)
      if (refusal)
        refuse(
          'verify',
          `verify refused ${describe(transaction.type)}: ${messageOf(refusal.cause)}`,
          refusal,
        )
    }
  }
}
