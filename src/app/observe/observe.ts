import { check, checkOptions, isFunction } from '../../core/checks.js'
import {
  createObservable,
  insideOf,
  type Observable,
  type SelectOptions,
  type View,
  withConfirmations,
} from '../../views/surface.js'

/**
 * The values of a selector: the one now, and each that differs from the last.
 *
 * @example
 * observe(store, (state) => state.token.balances.get('bob'), { confirmations: 12 }).subscribe(show)
 */
export function observe<State, Value>(
  view: View<State>,
  selector: (state: State) => Value,
  options: SelectOptions = {},
): Observable<Value> {
  check(isFunction(selector), 'selector', 'a function of the state', selector)
  checkOptions('observe', options, ['confirmations'])
  const { getState, subscribe } = withConfirmations(view, options.confirmations)
  const { internals, onClose } = insideOf(view)

  return createObservable(internals, (feed) => {
    let seen: State | undefined
    function select(): void {
      if (feed.isEnded() || seen === getState()) return
      seen = getState()
      let value: Value
      try {
        value = selector(seen)
      } catch (error) {
        feed.fail(error)
        return
      }
      feed.nextIfChanged(value)
    }
    feed.onEnd(subscribe(select))
    select()
    if (onClose) feed.onEnd(onClose(feed.complete))
  })
}
