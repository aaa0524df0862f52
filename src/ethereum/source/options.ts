import {
  check,
  checkDelay,
  checkOptions,
  isCount,
  isFunction,
  isPlainObject,
} from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { warnOnce } from '../abi/logReader.js'
import type { RpcSourceOptions } from './types.js'

type Settings = Required<Omit<RpcSourceOptions, 'enrich'>> & Pick<RpcSourceOptions, 'enrich'>

export function readOptions(options: RpcSourceOptions): Settings {
  checkOptions('rpcSource', options, [
    'contracts',
    'enrich',
    'follow',
    'transactions',
    'calls',
    'timeoutMs',
    'concurrency',
    'headers',
    'onError',
  ])
  const { contracts = [], enrich, follow = 'latest', transactions = false, calls = false } = options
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
  check(enrich === undefined || isFunction(enrich), 'enrich', 'a function', enrich)
  // These may hold keys, so no error shows them.
  const isHeader = ([name, value]: [string, unknown]): boolean =>
    /^[\w-]+$/.test(name) && typeof value === 'string' && /^[ -~]*$/.test(value)
  if (!isPlainObject(headers) || !Object.entries(headers).every(isHeader)) {
    throw new UsageError(
      'headers must be an object of header names and ASCII text, with no line breaks.',
    )
  }
  return {
    contracts,
    enrich,
    follow,
    transactions,
    calls,
    timeoutMs,
    concurrency,
    headers,
    onError,
  }
}
