import { type Chain, createNotifier } from '../../chain/surface.js'
import type { Happening, NetworkEvent } from './types.js'

export interface EventLog {
  readonly events: readonly NetworkEvent[]
  add(happening: Happening): void
  /** Logs what happens on a node's chain, whether the network or its user makes it happen. */
  watch(node: string, chain: Chain): void
  subscribe(listener: (event: NetworkEvent) => void): () => void
}

export function createEventLog(now: () => number): EventLog {
  const events: NetworkEvent[] = []
  const logged = new Set<string>()
  const { createTopic, deliver } = createNotifier()
  const topic = createTopic<NetworkEvent>()

  function post(happening: Happening): void {
    const event = Object.freeze({ time: now(), ...happening })
    events.push(event)
    topic.post(event)
  }

  function add(happening: Happening): void {
    post(happening)
    deliver()
  }

  function watch(node: string, chain: Chain): void {
    chain.subscribe(({ reverted, applied }) => {
      for (const block of applied) {
        // The first node to have a block is the one that mined it.
        if (!logged.has(block.hash)) post({ type: 'mined', node, block })
        logged.add(block.hash)
      }
      const hash = (applied.at(-1)?.hash ?? reverted.at(-1)?.parentHash) as string
      add({ type: 'head', node, hash, depth: reverted.length })
    })
    chain.subscribePending((change) => {
      const { transaction } = change
      if (change.type === 'submitted') add({ type: 'submitted', node, transaction })
      else add({ type: 'rejected', node, transaction, message: change.error.message })
    })
  }

  return { events, add, watch, subscribe: topic.subscribe }
}
