import {
  check,
  checkDelay,
  checkOptions,
  isCount,
  isFunction,
  isPlainObject,
} from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import type { BlockRef } from '../../core/types.js'
import { describeLogs, readContracts } from '../abi/contracts.js'
import { warnOnce } from '../abi/logReader.js'
import { isAddress, isHex, isWord } from '../hex.js'
import type { Eip1193Provider } from '../types.js'
import { amountOf, countOf, dataOf, hashOf } from './answers.js'
import { createBlockReader } from './blockReader.js'
import { callParam } from './callParam.js'
import { createClient } from './client.js'
import { findTransaction } from './findTransaction.js'
import { httpChannel } from './httpChannel.js'
import { createLogActions } from './logActions.js'
import { providerChannel } from './providerChannel.js'
import { createRangeReader } from './rangeReader.js'
import { createRedactor } from './redact.js'
import { socketChannel } from './socketChannel.js'
import type { Channel, RpcSource, RpcSourceOptions } from './types.js'
import { watchHeads } from './watchHeads.js'

/**
 * Makes an Ethereum node a store's source, with each log of the contracts as an action.
 *
 * @example
 * const source = rpcSource('https://…', { contracts: [{ address, abi }] })
 * await createStore({ source, reducers, fromBlock }).sync()
 */
export function rpcSource(
  node: string | URL | Eip1193Provider,
  options: RpcSourceOptions,
): RpcSource {
  const settings = readOptions(options)
  const { follow, transactions, calls, concurrency, timeoutMs, headers, onError } = settings
  const { channel, url } = openChannel(node, headers)
  const client = createClient(channel, {
    timeoutMs,
    concurrency,
    redact: createRedactor(url, headers),
  })
  // The list may be a provider's too, where some contracts only have functions.
  const contracts = readContracts(settings.contracts).filter(({ events }) => events.length > 0)
  const logActions = createLogActions(contracts, onError)
  const blocks = createBlockReader(client, logActions, settings)
  const { filter } = logActions
  const { listen } = channel

  return {
    getLastBlock: () => blocks.readBlock(follow),
    async getBlock(id) {
      check(isCount(id) || isWord(id), "getBlock's argument", 'a block number or a hash', id)
      return blocks.readBlock(id)
    },
    ...(filter &&
      !transactions &&
      !calls && { getRange: createRangeReader(client, blocks, filter, concurrency) }),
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
        blocks.readHeader(0).catch(() => null),
      ])
      const reads = [
        ...describeLogs(contracts),
        ...(transactions ? ['transactions'] : []),
        ...(calls ? ['calls'] : []),
      ]
      return { chainId: countOf('a chain id', chainId), genesis: genesis?.hash, reads }
    },
    findTransaction: (known) => findTransaction(client, known),
    async call(request, block) {
      const answer = await client.request('eth_call', callParam(request), pinnedTo(block))
      return dataOf("a call's result", answer)
    },
    async getBalance(address, block) {
      check(isAddress(address), 'address', '0x and 40 hex digits', address)
      return amountOf('a balance', await client.request('eth_getBalance', address, pinnedTo(block)))
    },
    close: client.close,
  }
}

/** EIP-1898. A number would be answered from whichever branch is winning by then. */
function pinnedTo(block: BlockRef | string): { blockHash: string } {
  const blockHash = typeof block === 'string' ? block : block?.hash
  check(isWord(blockHash), 'block', 'a hash, or what store.getHead() gives', block)
  return { blockHash }
}

function readOptions(options: RpcSourceOptions): Required<RpcSourceOptions> {
  checkOptions('rpcSource', options, [
    'contracts',
    'follow',
    'transactions',
    'calls',
    'timeoutMs',
    'concurrency',
    'headers',
    'onError',
  ])
  const { contracts = [], follow = 'latest', transactions = false, calls = false } = options
  const { timeoutMs = 30_000, concurrency = 4, headers = {}, onError = warnOnce() } = options
  check(
    ['latest', 'safe', 'finalized'].includes(follow),
    'follow',
    "'latest', 'safe' or 'finalized'",
    follow,
  )
  for (const [name, flag] of Object.entries({ transactions, calls }))
    check(typeof flag === 'boolean', name, 'true or false', flag)
  checkDelay('timeoutMs', timeoutMs)
  check(timeoutMs > 0, 'timeoutMs', 'more than 0', timeoutMs)
  check(
    isCount(concurrency) && concurrency > 0,
    'concurrency',
    'a whole number, 1 or more',
    concurrency,
  )
  check(isFunction(onError), 'onError', 'a function', onError)
  // These may hold keys, so no error shows them.
  const isHeader = ([name, value]: [string, unknown]): boolean =>
    /^[\w-]+$/.test(name) && typeof value === 'string' && /^[ -~]*$/.test(value)
  if (!isPlainObject(headers) || !Object.entries(headers).every(isHeader)) {
    throw new UsageError(
      'headers must be an object of header names and ASCII text, with no line breaks.',
    )
  }
  return { contracts, follow, transactions, calls, timeoutMs, concurrency, headers, onError }
}

function openChannel(
  node: string | URL | Eip1193Provider,
  headers: Readonly<Record<string, string>>,
): { channel: Channel; url?: URL } {
  const isProvider = isFunction((node as Eip1193Provider)?.request)
  const url = isProvider ? undefined : parseUrl(node)
  if (url?.protocol.startsWith('http')) return { channel: httpChannel(url, headers), url }
  if (Object.keys(headers).length > 0)
    throw new UsageError('`headers` go only with an HTTP URL. Leave them out.')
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
    'rpcSource needs a URL that starts with http, https, ws or wss, or an EIP-1193 provider with `request`. For ethers: { request: ({ method, params }) => provider.send(method, params) }.',
  )
}
