import { internalsOf, type StorageHooks, type Store } from '../../store/surface.js'
import { fingerprintsOf } from './fingerprint.js'

/** In the place of a fingerprint, once blocks have been folded by code that differs from it. */
const MIXED = 'mixed'

/**
 * Notes which code the stored data is from, and gives a warning if the reducers now have other code.
 * Refusing to start would be too much: an edit may well leave every result as it was.
 */
export function watchCode(store: Store, isVouchedFor: boolean): string | undefined {
  const { settings, storage, watchers } = internalsOf(store)
  const records = (storage as StorageHooks).claim<readonly string[]>('code')
  const state = store.getState() as Record<string, { version?: unknown } | null>
  const changed: string[] = []

  for (const [name, reducer] of settings.reducers) {
    const [was, is] = [records.saved.get(name) ?? [], fingerprintsOf(reducer)]
    // A version that has not begun has written nothing.
    const begun = is.length > 1 ? Number(state[name]?.version) : 1
    if (!isVouchedFor && was.slice(0, begun).some((hash, at) => hash !== is[at])) changed.push(name)
    else if (was.join() !== is.join()) records.set(name, is)
  }
  if (changed.length === 0) return undefined

  const watcher = {
    onCommit() {
      for (const name of changed) records.set(name, [MIXED])
      watchers.delete(watcher)
    },
  }
  watchers.add(watcher)
  return (
    `The code of ${changed.map((name) => `reducer "${name}"`).join(' and ')} has changed since the data was written, ` +
    'so stored values may be out of date. Run with --replay 0 to fold all blocks again, or with ' +
    '--same-results if the change gives the same results.'
  )
}
