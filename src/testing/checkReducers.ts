import { createChain } from '../chain/surface.js'
import { checkOptions, describe, isObject } from '../core/checks.js'
import { isCollection, isDrafted, TableView } from '../state/surface.js'
import { createStore, handlersOf, type Reducers, readStoreOptions } from '../store/surface.js'
import { passOrThrow } from './checkReorgSafety.js'
import { HISTORY_OPTIONS, readOptions } from './options.js'
import type {
  CreateIndexer,
  HistoryOptions,
  ReorgSafetyOptions,
  ReorgSafetyResult,
} from './types.js'
import { MAX_NESTING, show, showPath, snapshot } from './values.js'

/** 400 days, an hour, a minute, a second and a millisecond, so that any part of a date shows it. */
const CLOCK_STEP_MS = 34_563_661_001
const CLOCK_STEPS = 1000

/** The options of `checkReducers`. */
export interface CheckReducersOptions extends HistoryOptions, Pick<ReorgSafetyOptions, 'fold'> {
  reducers: Reducers
}

/**
 * Checks reducers in a store. The store does the undoing, so what this finds are reducers that throw,
 * and impure ones: those that read the clock, `Math.random` or an outer variable.
 *
 * @example
 * await checkReducers({ reducers: { token }, actions })
 */
export async function checkReducers(options: CheckReducersOptions): Promise<ReorgSafetyResult> {
  checkOptions('checkReducers', options, [...HISTORY_OPTIONS, 'reducers', 'fold'])
  const { reducers, ...rest } = options
  // Here, or a wrong option would be told as a fault of the indexer.
  readStoreOptions({ source: createChain(), reducers })
  let instances = 0
  const { look, getCause } = watchInstances()

  const indexer: CreateIndexer = (chain) => {
    const skew = (++instances % CLOCK_STEPS) * CLOCK_STEP_MS
    const store = withSkewedClock(skew, () =>
      createStore({ source: chain, reducers, finality: Infinity }),
    )
    // So that reducers run only inside `sync()`, which on a chain does its work before it returns.
    store.stop()
    look(store.getState())
    return {
      sync: () => withSkewedClock(skew, store.sync),
      read: () => look(store.getState()),
      close: store.close,
    }
  }
  const handlers = Object.entries(reducers).flatMap(([name, reducer]) =>
    [...(handlersOf(reducer)?.on.keys() ?? [])].map((type) => ({ name: `${name}.${type}`, type })),
  )
  return passOrThrow(
    { ...readOptions({ ...rest, indexer }), handlers, getCause },
    'checkReducers({ reducers',
  )
}

/** Two instances run within a millisecond, so each gets a clock of its own, for one synchronous call. */
function withSkewedClock<T>(skewMs: number, call: () => T): T {
  const RealDate = Date
  const now = (): number => RealDate.now() + skewMs
  globalThis.Date = new Proxy(RealDate, {
    get: (target, key) => (key === 'now' ? now : Reflect.get(target, key)),
    construct: (target, args) => Reflect.construct(target, args.length > 0 ? args : [now()]),
    apply: () => String(new RealDate(now())),
  })
  try {
    return call()
  } finally {
    globalThis.Date = RealDate
  }
}

/** A class instance gets no draft, so a store cannot see a write to it. This notes one that has changed. */
function watchInstances(): { look<T>(state: T): T; getCause(): string | undefined } {
  const texts = new WeakMap<object, string>()
  let cause: string | undefined

  function visit(value: unknown, path: readonly unknown[]): void {
    // `snapshot` will refuse what nests deeper, as a cycle does.
    if (!isObject(value) || path.length > MAX_NESTING) return
    if (isDrafted(value) || value instanceof TableView) {
      const entries =
        isCollection(value) || value instanceof TableView ? value.entries() : Object.entries(value)
      for (const [key, child] of entries) if (isObject(child)) visit(child, [...path, key])
      return
    }
    const text = show(snapshot(value, path))
    if ((texts.get(value) ?? text) !== text)
      cause ??= `a reducer changed ${describe(value)} in place, at state${showPath(path)}. No undo reaches such a write. Store a new instance, or plain data.`
    texts.set(value, text)
  }
  return {
    look(state) {
      visit(state, [])
      return state
    },
    getCause: () => cause,
  }
}
