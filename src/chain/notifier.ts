import { check, isFunction } from '../core/checks.js'
import { throwAll } from '../core/errors.js'

export interface Notifier<Event> {
  subscribe(listener: (event: Event) => void): () => void
  notify(event: Event): void
}

/**
 * The rules for listeners:
 * - Each hears the events that happen while it is subscribed, in order.
 * - An event that a listener causes waits until all have heard the current one.
 * - One that throws does not stop the others. Its error is thrown once they have had their turn.
 */
export function createNotifier<Event>(): Notifier<Event> {
  const subscriptions = new Set<{ listener: (event: Event) => void }>()
  const deliveries: (() => void)[] = []

  return {
    subscribe(listener) {
      check(isFunction(listener), 'a listener', 'a function', listener)
      // Wrapped, so that one function subscribed twice is two subscriptions.
      const subscription = { listener }
      subscriptions.add(subscription)
      return () => void subscriptions.delete(subscription)
    },

    notify(event) {
      const isDelivering = deliveries.length > 0
      for (const subscription of subscriptions) {
        const { listener } = subscription
        deliveries.push(() => subscriptions.has(subscription) && listener(event))
      }
      if (isDelivering) return

      const errors: unknown[] = []
      // This loop also reaches the deliveries that listeners add while it runs.
      for (const deliver of deliveries) {
        try {
          deliver()
        } catch (error) {
          errors.push(error)
        }
      }
      deliveries.length = 0
      throwAll(errors)
    },
  }
}
