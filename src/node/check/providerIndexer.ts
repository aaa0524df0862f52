import { check, isFunction } from '../../core/checks.js'
import type { Abi } from '../../ethereum/abi/readAbi.js'
import type { Provider, ProviderOptions } from '../../ethereum/provider/types.js'
import { providerIndexer as withoutServer } from '../../testing/providerIndexer.js'
import type { CreateIndexer, Indexer, IndexerContext } from '../../testing/types.js'
import { serveProvider } from '../ethereumNode/startNode.js'

/**
 * Like the `providerIndexer` of `chainfold/testing`, but it also serves each provider at a URL.
 *
 * @example
 * indexer: providerIndexer({ contracts }, (_provider, { url }) => startMyIndexer(url))
 */
export function providerIndexer<const Abis extends readonly Abi[]>(
  options: Omit<ProviderOptions<Abis>, 'faults'>,
  create: (
    provider: Provider,
    context: IndexerContext & { readonly url: string; readonly wsUrl: string },
  ) => Indexer | PromiseLike<Indexer>,
): CreateIndexer {
  check(isFunction(create), "providerIndexer's second argument", 'a function', create)
  return withoutServer(options, async (provider, context) => {
    const { url, wsUrl, close } = await serveProvider(provider)
    context.onFinished(close)
    return create(provider, { ...context, url, wsUrl })
  })
}
