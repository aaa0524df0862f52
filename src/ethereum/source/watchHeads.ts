import type { Client } from './client.js'
import { kindOf } from './readError.js'
import type { Channel } from './types.js'

const RETRY_MS = 1000

/**
 * Calls the listener on each new head. While there is no subscription, because the link is down or
 * the node has none, it calls every second instead, so the store polls.
 */
export function watchHeads(
  listen: NonNullable<Channel['listen']>,
  client: Client,
  listener: () => void,
): () => void {
  let subscription: unknown
  let timer: ReturnType<typeof setTimeout> | undefined
  let isStopped = false
  let canSubscribe = true
  let disconnects = 0

  async function subscribe(): Promise<void> {
    timer = undefined
    const before = disconnects
    try {
      const id = canSubscribe ? await client.request('eth_subscribe', 'newHeads') : undefined
      // The link may have dropped just after the node answered, and taken the subscription along.
      if (disconnects === before) subscription = id ?? undefined
    } catch (error) {
      // Other errors show in the store's own requests.
      canSubscribe = kindOf(error) !== 'missing method'
    }
    if (isStopped) return unsubscribe()
    if (subscription === undefined) retry()
    // Heads may have come and gone in the meantime.
    listener()
  }

  function retry(): void {
    subscription = undefined
    timer ??= setTimeout(subscribe, RETRY_MS)
  }

  function unsubscribe(): void {
    // A node forgets a subscription with its socket, so a failure here loses nothing.
    if (subscription !== undefined) client.request('eth_unsubscribe', subscription).catch(() => {})
    subscription = undefined
  }

  function onDisconnect(): void {
    disconnects++
    // A request that is under way sets up the retry itself.
    if (subscription !== undefined) retry()
  }

  const stopListening = listen({
    onNotification(id) {
      if (id === subscription) listener()
    },
    onDisconnect,
    onChainChange() {
      onDisconnect()
      listener()
    },
  })
  void subscribe()

  return () => {
    isStopped = true
    clearTimeout(timer)
    unsubscribe()
    stopListening()
  }
}
