import type { Middleware, StoreEnhancer } from 'redux'
import {
  check,
  checkDelay,
  checkOptions,
  isCount,
  isFunction,
  isPlainObject,
} from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { isChain } from '../core/seam.js'
import type { NamedReducers, Source } from '../core/types.js'
import type { RetryOptions, StoreOptions } from './types.js'

/** The options of a store, checked and with their defaults. */
export interface Settings {
  readonly source: Source
  readonly isChain: boolean
  readonly reducers: NamedReducers
  readonly middleware: readonly Middleware[]
  readonly enhancers: readonly StoreEnhancer[]
  readonly finality: number
  /** As it was given. The undo window knows what one below zero has come to. */
  readonly fromBlock: number
  readonly onRewind: 'follow' | 'wait'
  readonly retry: Required<RetryOptions>
  readonly pollIntervalMs: number
  readonly onError?: (error: unknown) => void
}

export const STORE_OPTIONS = [
  'source',
  'reducers',
  'middleware',
  'enhancers',
  'finality',
  'fromBlock',
  'onRewind',
  'retry',
  'pollIntervalMs',
  'onError',
]

export function readStoreOptions(options: StoreOptions): Settings {
  // The call that redux teaches.
  if (isFunction(options)) {
    throw new UsageError(
      'createStore takes options, not a reducer. Call createStore({ source: createChain(), ' +
        'reducers: { app: rootReducer }, middleware: [] }).',
    )
  }
  checkOptions('createStore', options, STORE_OPTIONS)
  const source = readSource(options.source)
  const reducers = readReducers(options.reducers)
  const {
    middleware = [],
    enhancers = [],
    finality = 128,
    fromBlock = 0,
    onRewind = isChain(source) ? 'follow' : 'wait',
    retry = {},
    // Nodes announce new blocks but not rewinds, so those have to be polled for.
    pollIntervalMs = source.subscribe && onRewind === 'wait' ? 30_000 : 1000,
    onError,
  } = options

  for (const [name, list] of Object.entries({ middleware, enhancers })) {
    check(Array.isArray(list) && list.every(isFunction), name, 'an array of functions', list)
  }
  const isFinality = isCount(finality) || finality === Infinity
  check(isFinality, 'finality', 'a whole number of blocks, 0 or more, or Infinity', finality)
  check(Number.isSafeInteger(fromBlock), 'fromBlock', 'a whole number', fromBlock)
  check(['follow', 'wait'].includes(onRewind), 'onRewind', "'follow' or 'wait'", onRewind)
  checkDelay('pollIntervalMs', pollIntervalMs)
  check(onError === undefined || isFunction(onError), 'onError', 'a function', onError)

  return Object.freeze({
    source,
    isChain: isChain(source),
    reducers,
    middleware: middleware as readonly Middleware[],
    enhancers,
    finality,
    fromBlock,
    onRewind,
    retry: readRetry(retry),
    pollIntervalMs,
    onError,
  })
}

function readSource(source: Source): Source {
  const isSource = isFunction(source?.getLastBlock) && isFunction(source.getBlock)
  check(isSource, 'source', 'a chain, or an object with getLastBlock and getBlock', source)
  for (const name of ['getRange', 'subscribe', 'submit'] as const) {
    const method = source[name]
    check(method === undefined || isFunction(method), `source.${name}`, 'a function', method)
  }
  return source
}

function readReducers(reducers: StoreOptions['reducers']): NamedReducers {
  check(isPlainObject(reducers), 'reducers', 'an object of reducers, like { token }', reducers)
  const named = Object.entries(reducers)
  for (const [name, reducer] of named) {
    check(isFunction(reducer), `reducers.${name}`, 'a reducer, as defineReducer makes', reducer)
  }
  return named
}

export function readRetry(retry: RetryOptions): Required<RetryOptions> {
  checkOptions('retry', retry, ['attempts', 'delayMs'])
  const { attempts = 5, delayMs = 100 } = retry
  check(isCount(attempts) && attempts > 0, 'retry.attempts', 'a whole number, 1 or more', attempts)
  checkDelay('retry.delayMs', delayMs)
  return { attempts, delayMs }
}
