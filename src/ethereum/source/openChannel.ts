import { isFunction } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import type { Eip1193Provider, EthersProvider } from '../types.js'
import { httpChannel } from './httpChannel.js'
import { providerChannel } from './providerChannel.js'
import { socketChannel } from './socketChannel.js'
import type { Channel } from './types.js'

export function openChannel(
  node: string | URL | Eip1193Provider | EthersProvider,
  headers: Readonly<Record<string, string>>,
): { channel: Channel; url?: URL } {
  const isProvider = isFunction((node as Eip1193Provider)?.request)
  const isEthers = !isProvider && isFunction((node as EthersProvider)?.send)
  const url = isProvider || isEthers ? undefined : parseUrl(node)
  if (url?.protocol.startsWith('http')) return { channel: httpChannel(url, headers), url }
  if (Object.keys(headers).length > 0)
    throw new UsageError('`headers` go only with an HTTP URL. Leave them out.')
  const send: Channel['request'] = (method, params) =>
    (node as EthersProvider).send(method, params as never)
  if (isEthers) return { channel: { request: send } }
  return { channel: url ? socketChannel(url) : providerChannel(node as Eip1193Provider), url }
}

function parseUrl(node: unknown): URL {
  try {
    const url = new URL(node as string)
    url.hash = ''
    if (/^(https?|wss?):$/.test(url.protocol)) return url
  } catch {
    // Its own error would show the URL, and any key in it.
  }
  throw new UsageError(
    'rpcSource needs a URL that starts with http, https, ws or wss, or an EIP-1193 provider with `request`, or a provider of ethers.',
  )
}
