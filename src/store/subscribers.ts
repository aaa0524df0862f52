import type { StoreEnhancer } from 'redux'
import { check, isFunction } from '../core/checks.js'
import { throwAll } from '../core/errors.js'

export interface Subscribers {
  readonly enhancer: StoreEnhancer
  /** Runs a dispatch, and then reports what its subscribers threw. With no `report`, it throws that. */
  notify<T>(dispatch: () => T, report?: (error: unknown) => void): T
}

/** Redux stops at a subscriber that throws. Here the others still get their turn. */
export function isolateSubscribers(): Subscribers {
  /** Of the innermost dispatch. */
  let thrown: unknown[] | undefined

  return {
    enhancer: (create) => (reducer, preloadedState) => {
      const inner = create(reducer, preloadedState)
      function subscribe(listener: () => void): () => void {
        check(isFunction(listener), 'a listener', 'a function', listener)
        return inner.subscribe(() => {
          try {
            listener()
          } catch (error) {
            if (!thrown) throw error
            thrown.push(error)
          }
        })
      }
      return { ...inner, subscribe }
    },
    notify(dispatch, report) {
      const outer = thrown
      const errors: unknown[] = []
      thrown = errors
      try {
        return dispatch()
      } finally {
        thrown = outer
        if (report) for (const error of errors) report(error)
        else throwAll(errors)
      }
    },
  }
}
