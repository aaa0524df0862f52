import { check, isFunction, isObject } from '../core/checks.js'
import { isSame } from '../core/isSame.js'
import { observableKey } from '../core/observeState.js'
import type { Internals, Watcher } from '../store/surface.js'

export interface Observer<Value> {
  next?(value: Value): void
  error?(error: unknown): void
  complete?(): void
}

/** A stream of values that RxJS's `from()` accepts. It does nothing while it has no subscriber. */
export interface Observable<Value> {
  subscribe(observer: Observer<Value> | ((value: Value) => void)): { unsubscribe(): void }
  [Symbol.observable](): Observable<Value>
}

/** One subscriber, as the code that feeds it sees it. */
export interface Feed<Value> {
  isEnded(): boolean
  /** Throws what the subscriber throws. */
  next(value: Value): void
  nextIfChanged(value: Value): void
  /** Ends the stream. The error goes to the subscriber, or failing that to the store. */
  fail(error: unknown): void
  complete(): void
  /** Watches the store until the stream ends. */
  watch(watcher: Watcher): void
  onEnd(cleanup: () => void): void
}

/** `start` runs for each subscriber. The stream completes when the store closes. */
export function createObservable<Value>(
  internals: Internals,
  start: (feed: Feed<Value>) => void,
): Observable<Value> {
  function subscribe(given: Observer<Value> | ((value: Value) => void)) {
    check(isFunction(given) || isObject(given), 'an observer', 'a function or { next }', given)
    const observer = (isFunction(given) ? { next: given } : given) as Observer<Value>
    const cleanups: (() => void)[] = []
    let isEnded = false
    let last: [Value] | undefined

    function end(farewell?: () => void): void {
      if (isEnded) return
      isEnded = true
      for (const cleanup of cleanups) cleanup()
      if (farewell) reportFrom(internals, farewell)
    }
    const complete = (): void => end(() => observer.complete?.())

    const feed: Feed<Value> = {
      isEnded: () => isEnded,
      next: (value) => isEnded || observer.next?.(value),
      nextIfChanged(value) {
        if (last && isSame(last[0], value)) return
        last = [value]
        feed.next(value)
      },
      fail: (error) =>
        end(() => (observer.error ? observer.error(error) : internals.status.report(error))),
      complete,
      watch(watcher) {
        internals.watchers.add(watcher)
        feed.onEnd(() => internals.watchers.delete(watcher))
      },
      onEnd: (cleanup) => (isEnded ? cleanup() : cleanups.push(cleanup)),
    }
    feed.watch({ onClose: complete })
    try {
      start(feed)
    } catch (error) {
      // The caller gets nothing to unsubscribe with.
      end()
      throw error
    }
    if (internals.status.isClosed()) complete()
    return { unsubscribe: () => end() }
  }

  const observable = { subscribe, [observableKey()]: () => observable }
  return observable as unknown as Observable<Value>
}

/** Runs a user's code where no caller is there to catch what it throws. */
export function reportFrom(internals: Internals, call: () => void): void {
  try {
    call()
  } catch (error) {
    internals.status.report(error)
  }
}
