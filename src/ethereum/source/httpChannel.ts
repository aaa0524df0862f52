import { isObject } from '../../core/checks.js'
import { parseOrNothing, resultOf } from './answers.js'
import type { Channel } from './types.js'

export function httpChannel(url: URL, extraHeaders: Readonly<Record<string, string>>): Channel {
  const headers = new Headers({ 'content-type': 'application/json' })
  // fetch refuses a URL with a password in it.
  const target = new URL(url)
  if (url.username || url.password) {
    const bytes = `${url.username}:${url.password}`.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    )
    headers.set('authorization', `Basic ${btoa(bytes)}`)
    target.username = target.password = ''
  }
  for (const [name, value] of Object.entries(extraHeaders)) headers.set(name, value)
  let id = 0

  return {
    async request(method, params, signal) {
      const body = JSON.stringify({ jsonrpc: '2.0', id: ++id, method, params })
      const response = await fetch(target, { method: 'POST', headers, body, signal })
      const text = await response.text()
      const reply = parseOrNothing(text)
      if (response.ok && isObject(reply)) return resultOf(reply)
      throw httpError(response.status, response.headers.get('retry-after'), text)
    },
  }
}

/** In the form that `readError` takes apart. */
export function httpError(status: number, retryAfter: unknown, body: string): Error {
  const { error } = Object(parseOrNothing(body))
  const message = `HTTP ${status}${error || !body ? '' : `, with no JSON-RPC reply: ${body}`}`
  return Object.assign(new Error(message), { status, error, ...(status >= 400 && { retryAfter }) })
}
