import type { Middleware } from 'redux'
import { checkChain } from '../../chain/surface.js'
import {
  check,
  checkDelay,
  checkOptions,
  isCount,
  isFunction,
  isObject,
} from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { CLOSED, commitIn, storeSeam } from '../../store/surface.js'
import { PeerError } from '../PeerError.js'
import { join, type Membership } from './join.js'
import { DEFAULT_MAX_PENDING } from './limits.js'
import type { Gossip, GossipOptions } from './types.js'

/**
 * Joins a chain to its peers, from the creation of the store until `store.close()`.
 *
 * @example
 * const chain = createChain({ seed: 'alice' })
 * createStore({ source: chain, reducers, middleware: [gossipMiddleware({ chain, transport })] })
 */
export function gossipMiddleware(options: GossipOptions): Gossip {
  const settings = readOptions(options)
  let membership: Membership | undefined

  const middleware: Middleware = (api) => {
    if (membership) {
      throw new UsageError(
        'this gossipMiddleware is in use. Make one for each store, with its own chain.',
      )
    }
    let own: Membership | undefined = join(settings)
    membership = own
    function leave(): void {
      if (!own) return
      own.leave()
      own = membership = undefined
    }
    // A store that fails to start has no dispatch to say so with.
    storeSeam.find(api)?.internals.watchers.add({ onClose: leave })
    return (next) => (action) => {
      // Even genesis is another object in another chain.
      const block = commitIn(action)?.applied[0]?.block
      if (block && settings.chain.getBlock(block.hash) !== block) {
        throw new UsageError("the `chain` of gossipMiddleware must be its store's `source`.")
      }
      if (isObject(action) && action.type === CLOSED) leave()
      return next(action)
    }
  }
  return Object.assign(middleware, { heartbeat: () => membership?.heartbeat() })
}

function readOptions(options: GossipOptions): Required<GossipOptions> {
  checkOptions('gossipMiddleware', options, [
    'chain',
    'transport',
    'onError',
    'heartbeatMs',
    'maxPending',
  ])
  const {
    chain,
    transport,
    onError = (error) => console.error(error instanceof PeerError ? String(error) : error),
    heartbeatMs = 5000,
    maxPending = DEFAULT_MAX_PENDING,
  } = options
  checkChain('chain', chain)
  check(
    isFunction(transport?.connect),
    'transport',
    'a transport, like memoryTransport()',
    transport,
  )
  check(isFunction(onError), 'onError', 'a function', onError)
  checkDelay('heartbeatMs', heartbeatMs)
  const isLimit = isCount(maxPending) || maxPending === Infinity
  check(isLimit, 'maxPending', 'a whole number, 0 or more, or Infinity', maxPending)
  return { chain, transport, onError, heartbeatMs, maxPending }
}
