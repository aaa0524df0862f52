import { isFunction } from '../../core/checks.js'
import type { Eip1193Provider } from '../types.js'
import type { Channel } from './types.js'

type Message = { type?: string; data?: { subscription?: unknown } } | undefined

export function providerChannel(provider: Eip1193Provider): Channel {
  const request: Channel['request'] = (method, params) =>
    provider.request({ method, params } as never)
  if (!isFunction(provider.on) || !isFunction(provider.removeListener)) return { request }

  return {
    request,
    listen({ onNotification, onDisconnect, onChainChange }) {
      const handlers = Object.entries({
        message: (message: Message) =>
          message?.type === 'eth_subscription' && onNotification?.(message.data?.subscription),
        disconnect: onDisconnect,
        chainChanged: onChainChange,
      }).filter(([, handler]) => handler) as [never, never][]
      for (const [event, handler] of handlers) provider.on?.(event, handler)
      return () => {
        for (const [event, handler] of handlers) provider.removeListener?.(event, handler)
      }
    },
  }
}
