import { check, isFunction } from '../core/checks.js'
import { eachInTurn } from '../core/errors.js'

export interface Topic<Event> {
  subscribe(listener: (event: Event) => void): () => void
  /** Queues an event for `deliver`. */
  post(event: Event): void
}

export interface Notifier {
  createTopic<Event>(): Topic<Event>
  deliver(): void
}

/**
 * The rules for listeners:
 * - Each hears the events that happen while it is subscribed, in order.
 * - An event that a listener causes waits until all have heard the current one.
 * - One that throws does not stop the others. Its error is thrown once they have had their turn.
 */
export function createNotifier(): Notifier {
  const deliveries: (() => void)[] = []
  let isDelivering = false

  function createTopic<Event>(): Topic<Event> {
    const subscriptions = new Set<(event: Event) => void>()
    return {
      subscribe(listener) {
        check(isFunction(listener), 'a listener', 'a function', listener)
        // Wrapped, so that one function subscribed twice is two subscriptions.
        const subscription = (event: Event): void => listener(event)
        subscriptions.add(subscription)
        return () => void subscriptions.delete(subscription)
      },
      post(event) {
        for (const subscription of subscriptions) {
          deliveries.push(() => subscriptions.has(subscription) && subscription(event))
        }
      },
    }
  }

  function deliver(): void {
    if (isDelivering) return
    isDelivering = true
    try {
      eachInTurn(deliveries, (delivery) => delivery())
    } finally {
      deliveries.length = 0
      isDelivering = false
    }
  }

  return { createTopic, deliver }
}
