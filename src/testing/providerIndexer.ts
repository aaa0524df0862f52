import { createChain } from '../chain/surface.js'
import { check, isFunction } from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import {
  type Abi,
  createProvider,
  type Provider,
  type ProviderOptions,
} from '../ethereum/surface.js'
import { withHarness, withTraits } from './harness.js'
import { watchNode } from './nodeWatch.js'
import type { CreateIndexer, Indexer, IndexerContext } from './types.js'

type Create = (provider: Provider, context: IndexerContext) => Indexer | PromiseLike<Indexer>

/**
 * Makes the `indexer` for one that takes an EIP-1193 provider.
 *
 * @example
 * indexer: providerIndexer({ contracts }, (provider) => ({ sync, read }))
 */
export function providerIndexer<const Abis extends readonly Abi[]>(
  options: Omit<ProviderOptions<Abis>, 'faults'>,
  create: Create,
): CreateIndexer
export function providerIndexer(options: ProviderOptions, create: Create): CreateIndexer {
  // Here, or a wrong option would be told as a fault of the indexer.
  createProvider(createChain(), options)
  if ('faults' in options)
    throw new UsageError('give `faults` to checkReorgSafety, which turns them on and off.')
  check(
    isFunction(create),
    "providerIndexer's second argument",
    'a function like (provider) => ({ sync, read })',
    create,
  )

  const createIndexer: CreateIndexer = async (chain, context) => {
    const watch = watchNode(chain, options)
    const indexer = await create(watch.provider, context)
    if (!isFunction(indexer?.read)) return indexer
    // Calls go to the original, which may be an instance of a class with private fields.
    const bound = {
      sync: indexer.sync?.bind(indexer),
      head: indexer.head?.bind(indexer),
      read: indexer.read.bind(indexer),
      close: indexer.close?.bind(indexer),
      setFaults: watch.provider.setFaults,
    }
    // Code in this process cannot be killed. It stops for good at a request that gets no answer.
    async function kill(): Promise<void> {
      watch.reset()
      watch.gate = () => new Promise(() => {})
      // Only for its timers. It may wait for that request, so it is not waited for.
      Promise.resolve()
        .then(bound.close)
        .catch(() => {})
    }
    return withHarness(bound, { watch, kill })
  }
  return withTraits(createIndexer, { finality: options.finality })
}
