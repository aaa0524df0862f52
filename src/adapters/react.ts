import { type DependencyList, useMemo, useRef, useSyncExternalStore } from 'react'
import type { Tracker } from '../app/surface.js'
import { check, checkOptions, isFunction } from '../core/checks.js'
import { isSame } from '../core/isSame.js'
import { observableKey } from '../core/observeState.js'
import type { Store, StoreStatus } from '../store/surface.js'
import {
  type Observable,
  observeStatus,
  type SelectOptions,
  type View,
  withConfirmations,
} from '../views/surface.js'

/** An observable: ours, RxJS's, or any other. */
export interface Subscribable<Value> {
  subscribe(observer: { next(value: Value): void; error(error: unknown): void }): {
    unsubscribe(): void
  }
}

/**
 * A value of a store's state, or of a tracker's `optimistic`. It renders only when that value changes.
 *
 * @example
 * const balance = useChainSelector(store, (state) => state.token.balances.get(id), { confirmations: 12 })
 */
export function useChainSelector<State, Value>(
  view: View<State>,
  selector: (state: State) => Value,
  options: SelectOptions = {},
): Value {
  check(isFunction(selector), 'selector', 'a function of the state', selector)
  checkOptions('useChainSelector', options, ['confirmations'])
  const { confirmations } = options
  const { getState, subscribe } = useMemo(
    () => withConfirmations(view, confirmations),
    [view, confirmations],
  )
  const select = useMemo(() => {
    let last: { state: State; value: Value } | undefined
    return () => {
      const state = getState()
      if (!last || last.state !== state) last = { state, value: selector(state) }
      return last.value
    }
  }, [getState, selector])
  return useValue(subscribe, select)
}

/** The store's head, phase and last error. */
export function useStatus(store: Store): StoreStatus {
  const subscribe = useMemo(() => {
    const statuses = observeStatus(store)
    return (listener: () => void) => statuses.subscribe(listener).unsubscribe
  }, [store])
  return useValue(subscribe, store.getStatus)
}

/**
 * A tracker's transactions, oldest first.
 *
 * @example
 * const pending = useTransactions(tracker, { status: 'pending', from: account })
 */
export function useTransactions<S extends Store, Data>(
  tracker: Tracker<S, Data>,
  filter?: Parameters<Tracker<S, Data>['list']>[0],
): ReturnType<Tracker<S, Data>['list']> {
  check(isFunction(tracker?.list), 'tracker', 'a tracker, as createTracker makes', tracker)
  return useValue(tracker.subscribe, () => tracker.list(filter))
}

/**
 * An observable's newest value, which is `undefined` before the first and on the server. Its error
 * goes to the nearest error boundary. To make the observable here, give a function and its dependencies.
 *
 * @example
 * const balance = useObservable(() => observeBalance(store, { address }), [address])
 */
export function useObservable<Value>(
  observable: Subscribable<Value> | Store<Value>,
): Value | undefined
export function useObservable<Value>(
  create: () => Subscribable<Value>,
  dependencies: DependencyList,
): Value | undefined
export function useObservable<Value>(
  given: Subscribable<Value> | Store<Value> | (() => Subscribable<Value>),
  dependencies?: DependencyList,
): Value | undefined {
  const isListed = !isFunction(given) || Array.isArray(dependencies)
  check(isListed, 'dependencies', 'an array, as useMemo takes', dependencies)
  // An observable that is made anew on each render must not lose its value each time.
  const shared = useRef<Cell<Value>>({})
  const { subscribe, getValue } = useMemo(
    () =>
      isFunction(given)
        ? rememberLast(given(), {})
        : rememberLast(given as Subscribable<Value>, shared.current),
    // biome-ignore lint/correctness/useExhaustiveDependencies: they are the caller's to list
    dependencies ?? [given],
  )
  return useSyncExternalStore(subscribe, getValue, () => undefined)
}

type Cell<Value> = { value?: Value }

function rememberLast<Value>(
  given: Subscribable<Value>,
  cell: Cell<Value>,
): {
  subscribe(listener: () => void): () => void
  getValue(): Value | undefined
} {
  // A store's own `subscribe` is redux's, which gives no values.
  const observable = (given as Observable<Value> | undefined)?.[observableKey()]?.() ?? given
  check(
    isFunction(observable?.subscribe),
    'an observable',
    'an object with `subscribe`',
    observable,
  )
  let failure: { error: unknown } | undefined
  return {
    subscribe(listener) {
      const subscription = observable.subscribe({
        next(next) {
          if (isSame(cell.value, next)) return
          cell.value = next
          listener()
        },
        error(error) {
          failure = { error }
          listener()
        },
      })
      return () => subscription.unsubscribe()
    },
    getValue() {
      if (failure) throw failure.error
      return cell.value
    },
  }
}

/** React compares by identity, so a value that equals the last one is swapped for it. */
function useValue<Value>(
  subscribe: (listener: () => void) => () => void,
  read: () => Value,
): Value {
  const last = useRef<{ value: Value }>(undefined)
  function getValue(): Value {
    const value = read()
    if (!last.current || !isSame(last.current.value, value)) last.current = { value }
    return last.current.value
  }
  return useSyncExternalStore(subscribe, getValue, getValue)
}
