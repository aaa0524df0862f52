import { check, isCount } from '../../core/checks.js'
import { type Branch, type ChainGuard, type NodeHooks, nodeSeam } from '../../remote/surface.js'
import { describeLogs, readContracts } from '../abi/contracts.js'
import { isHex, isWord } from '../hex.js'
import type { Eip1193Provider, EthersProvider } from '../types.js'
import { countOf, type Header, hashOf } from './answers.js'
import { createBlockLogs, type LogParts } from './blockLogs.js'
import { createBlockReader } from './blockReader.js'
import { readCalls } from './callActions.js'
import { createChainGuard } from './chainGuard.js'
import { createClient } from './client.js'
import { createEnricher } from './enrich.js'
import { findTransaction } from './findTransaction.js'
import { createHeaderReader } from './headerReader.js'
import { createLogActions } from './logActions.js'
import { createLogQuery } from './logQuery.js'
import { openChannel } from './openChannel.js'
import { readOptions } from './options.js'
import { createPinnedReads } from './pinnedReads.js'
import { createRangeReader } from './rangeReader.js'
import { kindOf } from './readError.js'
import { createReceiptReader } from './receipts.js'
import { createRedactor } from './redact.js'
import { createSilentCaps } from './silentCaps.js'
import { transactionActions } from './transactionActions.js'
import type { AnyContracts, RpcBlock, RpcSource, RpcSourceOptions } from './types.js'
import { warnOfDeadHandlers } from './warnOfDeadHandlers.js'
import { watchHeads } from './watchHeads.js'

/**
 * Makes an Ethereum node a store's source, with each log of the contracts as an action.
 *
 * @example
 * const source = rpcSource('https://…', { contracts: [{ address, abi }] })
 * await createStore({ source, reducers, fromBlock }).sync()
 */
export function rpcSource<const Contracts extends AnyContracts = AnyContracts>(
  node: string | URL | Eip1193Provider | EthersProvider,
  options: RpcSourceOptions<Contracts>,
): RpcSource {
  const settings = readOptions(options as RpcSourceOptions)
  const { follow, transactions, calls, enrich, concurrency, timeoutMs } = settings
  const { channel, url } = openChannel(node, settings.headers)
  const { listen } = channel
  const redact = createRedactor(url, settings.headers)
  const client = createClient(channel, { timeoutMs, concurrency, redact })
  // The list may be a provider's too, where some contracts only have functions.
  const contracts = readContracts(settings.contracts).filter(({ events }) => events.length > 0)
  const logActions = createLogActions(contracts, settings.onError)
  const headers = createHeaderReader(client, transactions)
  const receipts = createReceiptReader(client)
  const reads = createPinnedReads(client, createHeaderReader(client, false), !url)

  const caps = createSilentCaps()
  const query = logActions.filter && createLogQuery(client, logActions.filter, caps)
  const parts: LogParts | undefined = query && {
    client,
    headers,
    receipts,
    logActions,
    query,
    caps,
  }
  const blockLogs = parts && createBlockLogs(parts)
  const readTransactions = async (header: Header): Promise<RpcBlock['actions']> =>
    transactionActions(header, await receipts.read(header))
  const blocks = createBlockReader({
    ...{ headers, logActions, concurrency },
    readLogs: blockLogs?.read,
    otherActions: [
      ...(transactions ? [readTransactions] : []),
      ...(calls ? [(header: Header) => readCalls(client, header)] : []),
    ],
    enrich: enrich && createEnricher(enrich, client, reads),
  })
  const ranges =
    parts && blockLogs && !transactions && !calls
      ? createRangeReader(parts, blockLogs, blocks, { concurrency, listen })
      : undefined

  const guards = new WeakMap<Branch, ChainGuard>()
  const hooks: NodeHooks = {
    createGuard(store) {
      const types = [
        ...contracts.flatMap(({ prefix, events }) => events.map(({ type }) => prefix + type)),
        ...(transactions ? ['ethereum/transaction'] : []),
        ...(calls ? ['ethereum/call'] : []),
      ]
      // A source that wraps this one may add actions too.
      const mayHaveMore = Boolean(enrich) || store.source.getBlock !== source.getBlock
      warnOfDeadHandlers(store.reducers, types, mayHaveMore)
      const guard = createChainGuard(client, headers, store)
      guards.set(store.branch, guard)
      return guard
    },
    findGuard: (branch) => guards.get(branch),
    prefetch: blocks.prefetch,
    splitter: ranges?.splitter,
    isHopeless: (error) => kindOf(error) === 'quota',
  }

  const source: RpcSource = {
    ...reads,
    getLastBlock: () => blocks.read(follow),
    async getBlock(id) {
      check(isCount(id) || isWord(id), "getBlock's argument", 'a block number or a hash', id)
      return blocks.read(id)
    },
    ...(ranges && { getRange: ranges.read }),
    ...(listen && { subscribe: (listener: () => void) => watchHeads(listen, client, listener) }),

    async submit(action) {
      const signed = action?.payload
      check(
        isHex(signed) && signed !== '0x',
        "the action's payload",
        'a signed transaction, as hex',
        signed,
      )
      return {
        ...action,
        hash: hashOf(
          "a transaction's hash",
          await client.request('eth_sendRawTransaction', signed),
        ),
      }
    },
    async getIdentity() {
      const [chainId, genesis] = await Promise.all([
        client.request('eth_chainId'),
        // Some nodes have pruned it, or start later.
        headers.read(0).catch(() => null),
      ])
      const described = [
        ...describeLogs(contracts),
        ...(transactions ? ['transactions'] : []),
        ...(calls ? ['calls'] : []),
        ...(enrich ? ['enrich'] : []),
      ]
      return { chainId: countOf('a chain id', chainId), genesis: genesis?.hash, reads: described }
    },
    findTransaction: (known) => findTransaction(client, known),
    close: client.close,
  }
  return nodeSeam.attach(source, hooks)
}
