import { createServer } from 'node:http'
import { check, checkOptions, isFunction } from '../core/checks.js'
import { messageOf } from '../core/errors.js'
import { MAX_MESSAGE_LENGTH, PeerError } from '../middleware/surface.js'
import { createAllowance, MAX_TRAFFIC_BYTES, openTab } from './allowance.js'
import { type ListenOptions, listen } from './listen.js'
import { createOriginCheck } from './origins.js'
import { acceptSockets, type Client } from './sockets.js'

const MAX_PEERS = 256
/** TCP probes a silent connection after this long, which finds a peer that vanished. */
const KEEP_ALIVE_MS = 30_000

/** The options of `startRelay`. */
export interface RelayOptions extends ListenOptions {
  /** Hears of each peer that is turned away or cut off. Default: `console.error`. */
  onError?: (error: PeerError) => void
}

/** A relay that is running. */
export interface Relay {
  /** For `webSocketTransport`. */
  readonly url: string
  close(): Promise<void>
}

/**
 * Starts a WebSocket server that passes each message on to all other peers. It keeps no chain, and
 * judges no message: the peers do.
 *
 * @example
 * const relay = await startRelay({ port: 8546 })
 */
export async function startRelay(options: RelayOptions = {}): Promise<Relay> {
  checkOptions('startRelay', options, ['port', 'host', 'allowOrigins', 'onError'])
  const { onError = (error) => console.error(String(error)) } = options
  check(isFunction(onError), 'onError', 'a function', onError)
  const isAllowed = createOriginCheck(options)
  const report = (problem: string): void => onError(new PeerError('connection', problem))

  const peers = new Set<Client>()
  const traffic = createAllowance(MAX_TRAFFIC_BYTES, () =>
    report('a peer was cut off, because the relay was full and it had the most waiting.'),
  )
  const server = createServer(
    { keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS },
    (_request, response) => {
      openTab(traffic, response)
      response.writeHead(426, { 'content-type': 'text/plain', upgrade: 'websocket' })
      response.end('This is a chainfold relay. Connect to it with webSocketTransport.\n')
    },
  )
  server.maxConnections = MAX_PEERS
  server.on('drop', () =>
    report(`a peer was turned away, because a relay takes at most ${MAX_PEERS}.`),
  )
  const { close } = acceptSockets(server, {
    traffic,
    maxPayload: MAX_MESSAGE_LENGTH,
    isAllowed,
    serve,
    onRefusal: report,
  })

  function serve(sender: Client): void {
    peers.add(sender)
    sender.socket.on('close', () => peers.delete(sender))
    sender.socket.on('error', (error) => report(`a peer was cut off: ${messageOf(error)}.`))
    sender.socket.on('message', (message, binary) => {
      for (const peer of peers) {
        if (peer !== sender && !peer.send(message as Buffer, { binary, isShared: true }))
          report('a peer was cut off, because it had stopped reading.')
      }
    })
  }

  return { url: `ws://${await listen(server, options)}`, close }
}
