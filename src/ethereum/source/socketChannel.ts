import { isObject } from '../../core/checks.js'
import { SourceError } from '../../core/errors.js'
import { parseOrNothing, resultOf } from './answers.js'
import { httpError } from './httpChannel.js'
import type { Channel, ChannelListener } from './types.js'

/** An idle socket would keep a Node process alive, so it is closed, and opened again when needed. */
const IDLE_MS = 500

interface Socket {
  addEventListener(type: string, listener: (event: { data?: unknown }) => void): void
  send(text: string): void
  close(): void
  /** Only in `ws`, whose `close` waits half a minute for a node that is gone. */
  terminate?(): void
  /** Only in `ws`. A browser hides why a node refused the connection. */
  on?(type: 'unexpected-response', listener: (request: unknown, response: Refusal) => void): void
}
type Refusal = { statusCode: number; headers: { 'retry-after'?: string } }
type SocketClass = new (url: string) => Socket

interface Connection {
  readonly opened: Promise<Socket>
  readonly waiting: Map<unknown, { resolve(reply: unknown): void; reject(error: unknown): void }>
  /** When it last heard anything, in calls of `request`. */
  heardAt: number
  end(): void
}

export function socketChannel(url: URL): Channel {
  const listeners = new Set<ChannelListener>()
  let current: Connection | undefined
  let idleTimer: ReturnType<typeof setTimeout> | undefined
  let lastId = 0

  function connect(): Connection {
    let socket: Socket | undefined
    let hasOpened = false
    let refusal: Error | undefined
    const opened = new Promise<Socket>((resolve) => {
      socketClass()
        .then((Class) => {
          if (current !== connection) return
          const opening = new Class(url.href)
          socket = opening
          opening.addEventListener('open', () => {
            hasOpened = true
            resolve(opening)
          })
          opening.addEventListener('message', ({ data }) => receive(parseOrNothing(String(data))))
          opening.on?.('unexpected-response', (_, { statusCode, headers }) => {
            refusal = httpError(statusCode, headers['retry-after'], '')
            refusal.message += ', and no WebSocket'
            end()
          })
          opening.addEventListener('error', end)
          opening.addEventListener('close', end)
        })
        .catch(end)
    })

    function receive(message: unknown): void {
      if (!isObject(message)) return
      connection.heardAt = lastId
      if (message.method !== 'eth_subscription')
        return void connection.waiting.get(message.id)?.resolve(message)
      const { subscription } = isObject(message.params)
        ? message.params
        : { subscription: undefined }
      for (const listener of [...listeners]) listener.onNotification?.(subscription)
    }

    function end(): void {
      if (current !== connection) return
      current = undefined
      const error =
        refusal ?? new SourceError(`the WebSocket ${hasOpened ? 'closed' : 'could not be opened'}`)
      for (const { reject } of connection.waiting.values()) reject(error)
      if (socket?.terminate) socket.terminate()
      else socket?.close()
      for (const listener of [...listeners]) listener.onDisconnect?.()
    }

    const connection: Connection = { opened, waiting: new Map(), heardAt: 0, end }
    return connection
  }

  function closeWhenIdle(): void {
    clearTimeout(idleTimer)
    if (current?.waiting.size === 0 && listeners.size === 0)
      idleTimer = setTimeout(current.end, IDLE_MS)
  }

  return {
    async request(method, params, signal) {
      clearTimeout(idleTimer)
      current ??= connect()
      const connection = current
      const id = ++lastId
      try {
        const reply = await new Promise((resolve, reject) => {
          connection.waiting.set(id, { resolve, reject })
          connection.opened
            .then((socket) => socket.send(JSON.stringify({ jsonrpc: '2.0', id, method, params })))
            .catch(reject)
          signal.addEventListener('abort', () => {
            reject(signal.reason)
            // A link can die without a word. Silence for a whole timeout is the only sign.
            if (connection.heardAt < id) connection.end()
          })
        })
        return resultOf(reply)
      } finally {
        connection.waiting.delete(id)
        closeWhenIdle()
      }
    },
    listen(listener) {
      listeners.add(listener)
      return () => {
        listeners.delete(listener)
        closeWhenIdle()
      }
    },
    close() {
      clearTimeout(idleTimer)
      current?.end()
    },
  }
}

/** On Node it is `ws`, because Node 20 has no WebSocket, and later ones hide an HTTP 429. */
async function socketClass(): Promise<SocketClass> {
  const { WebSocket, process } = globalThis as {
    WebSocket?: SocketClass
    process?: { versions?: { node?: string } }
  }
  if (WebSocket && !process?.versions?.node) return WebSocket
  return (await import('ws')).WebSocket as unknown as SocketClass
}
