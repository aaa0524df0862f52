import { createServer } from 'node:http'
import type { Chain } from '../../chain/surface.js'
import { checkOptions } from '../../core/checks.js'
import type { Abi } from '../../ethereum/abi/readAbi.js'
import { createBudget } from '../../ethereum/provider/budget.js'
import { createProviderWithin } from '../../ethereum/provider/createProvider.js'
import { PROVIDER_OPTIONS } from '../../ethereum/provider/options.js'
import type { Provider, ProviderOptions } from '../../ethereum/provider/types.js'
import { createAllowance, MAX_CONNECTIONS, MAX_TRAFFIC_BYTES, shareOfHeap } from '../allowance.js'
import { type ListenOptions, listen } from '../listen.js'
import { createOriginCheck } from '../origins.js'
import { acceptSockets } from '../sockets.js'
import { MAX_BODY_BYTES } from './jsonRpc.js'
import { serveHttp } from './serveHttp.js'
import { serveSocket } from './serveSocket.js'

/** The options of `startNode`. */
export interface EthereumNodeOptions<Abis extends readonly Abi[] = readonly Abi[], State = unknown>
  extends ProviderOptions<Abis, State>,
    ListenOptions {}

/** A chain that is being served over HTTP and WebSocket. */
export interface EthereumNode {
  readonly url: string
  /** The same port, for a WebSocket. */
  readonly wsUrl: string
  readonly provider: Provider
  close(): Promise<void>
}

/**
 * Serves a chain as an Ethereum node, over HTTP and WebSocket. Mine and reorg the chain as usual.
 *
 * @example
 * const node = await startNode(chain, { contracts: [{ address, abi }] })
 */
export function startNode<const Abis extends readonly Abi[], State>(
  chain: Chain<State>,
  options?: EthereumNodeOptions<Abis, NoInfer<State>>,
): Promise<EthereumNode>
export async function startNode(
  chain: Chain,
  options: EthereumNodeOptions = {},
): Promise<EthereumNode> {
  checkOptions('startNode', options, [...PROVIDER_OPTIONS, 'port', 'host', 'allowOrigins'])
  const { port, host, allowOrigins, ...providerOptions } = options
  const budget = createBudget(shareOfHeap(1 / 3))
  const { provider, close } = createProviderWithin(budget, chain, providerOptions)
  const node = await serveProvider(provider, { port, host, allowOrigins }).catch((error) => {
    close()
    throw error
  })
  return { ...node, close: () => node.close().finally(close) }
}

export async function serveProvider(
  provider: Provider,
  { port, host, allowOrigins }: ListenOptions = {},
): Promise<EthereumNode> {
  const isAllowed = createOriginCheck({ allowOrigins })
  const allowances = {
    traffic: createAllowance(MAX_TRAFFIC_BYTES),
    requests: createAllowance(shareOfHeap(1 / 4)),
  }

  const server = createServer((request, response) => {
    // Only a client that has gone away makes it fail.
    serveHttp(provider, allowances, isAllowed, request, response).catch(() => response.destroy())
  })
  server.maxConnections = MAX_CONNECTIONS
  // With Node's 5 s, a client that was busy with a large answer sends into a closed connection.
  server.keepAliveTimeout = 60_000
  const { close } = acceptSockets(server, {
    traffic: allowances.traffic,
    maxPayload: MAX_BODY_BYTES,
    isAllowed,
    serve: (client) => serveSocket(provider, allowances, client),
  })
  const address = await listen(server, { port, host })
  return { url: `http://${address}`, wsUrl: `ws://${address}`, provider, close }
}
