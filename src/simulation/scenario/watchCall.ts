import type { Block, Chain } from '../../chain/surface.js'
import type { Transaction } from '../../core/types.js'

/** What a call on a chain made: its new blocks, or the transaction that it submitted. */
export interface Outcome {
  readonly blocks: readonly Block[]
  readonly transactions: readonly Transaction[]
}

/**
 * Makes a call on a chain, and tells `onEffect` what it made, unless the chain refused it. A call
 * that throws may have had its effect all the same, when the error is a listener's.
 */
export function watchCall<Result>(
  chain: Chain,
  call: () => Result,
  onEffect: (outcome: Outcome) => void,
): Result {
  let outcome: Outcome | undefined
  const subscriptions = [
    chain.subscribe(({ applied }) => {
      outcome ??= { blocks: applied, transactions: [] }
    }),
    chain.subscribePending(({ type, transaction }) => {
      if (type === 'submitted') outcome ??= { blocks: [], transactions: [transaction] }
    }),
  ]
  try {
    const result = call()
    outcome = outcomeOf(Object(result))
    return result
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe()
    if (outcome) onEffect(outcome)
  }
}

function outcomeOf(result: object): Outcome {
  if ('applied' in result) return { blocks: result.applied as Block[], transactions: [] }
  if ('parentHash' in result) return { blocks: [result as Block], transactions: [] }
  return { blocks: [], transactions: 'hash' in result ? [result as Transaction] : [] }
}
