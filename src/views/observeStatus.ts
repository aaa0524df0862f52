import { isSame } from '../core/isSame.js'
import { internalsOf, type Store, type StoreStatus } from '../store/surface.js'
import { createObservable, type Observable, reportFrom } from './observable.js'

/**
 * The store's status: the one now, and each that differs from the last.
 *
 * @example
 * observeStatus(store).subscribe(({ phase, head }) => console.log(phase, head?.number))
 */
export function observeStatus(store: Store): Observable<StoreStatus> {
  const internals = internalsOf(store)
  return createObservable(internals, (feed) => {
    let isEmitting = false
    function emit(): void {
      // A subscriber's error changes the status, and must not come back to it for ever.
      if (isEmitting) return
      isEmitting = true
      reportFrom(internals, () => {
        for (let status: StoreStatus | undefined; !isSame(status, store.getStatus()); ) {
          status = store.getStatus()
          feed.nextIfChanged(status)
        }
      })
      isEmitting = false
    }
    feed.watch({ onStatus: emit })
    feed.onEnd(store.subscribe(emit))
    emit()
  })
}
