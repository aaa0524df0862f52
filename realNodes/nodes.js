// Real dev nodes in this process, and MetaMask's own middleware to put in front of one.
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
const { PollingBlockTracker } = require('@metamask/eth-block-tracker')
const middleware = require('@metamask/eth-json-rpc-middleware')
const { providerFromEngine, providerFromMiddleware } = require('@metamask/eth-json-rpc-provider')
const { JsonRpcEngine, createAsyncMiddleware } = require('@metamask/json-rpc-engine')

export const NODES = {
  async Hardhat() {
    const { provider } = require('hardhat').network
    await provider.request({ method: 'hardhat_reset', params: [] })
    return provider
  },
  async Ganache(context) {
    const provider = require('ganache').provider({ logging: { quiet: true } })
    context.after(() => provider.disconnect())
    return provider
  },
}

/** The layers that the wallet has before a network's RPC URL. `look` stands for its timer, which polls the head. */
export function behindMetaMask(node, context) {
  const network = createAsyncMiddleware(async ({ method, params }, response) => {
    try {
      response.result = await node.request({ method, params })
    } catch ({ code = -32000, message, data }) {
      response.error = {
        code: -32603,
        message: 'Internal JSON-RPC error.',
        data: { code, message, data },
      }
    }
  })
  const provider = providerFromMiddleware(network)
  const blockTracker = new PollingBlockTracker({
    provider,
    pollingInterval: 20,
    blockResetDuration: 600_000,
  })
  context.after(() => blockTracker.destroy())
  const engine = new JsonRpcEngine()
  engine.push(middleware.createBlockCacheMiddleware({ blockTracker }))
  engine.push(middleware.createInflightCacheMiddleware())
  engine.push(middleware.createBlockRefMiddleware({ blockTracker, provider }))
  engine.push(middleware.createRetryOnEmptyMiddleware({ blockTracker, provider }))
  engine.push(middleware.createBlockTrackerInspectorMiddleware({ blockTracker }))
  engine.push(network)
  const wallet = providerFromEngine(engine)
  return {
    request: (request) => wallet.request(request),
    look: () => blockTracker.checkForLatestBlock(),
  }
}
