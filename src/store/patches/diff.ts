import { isObject, isPlainObject } from '../../core/checks.js'
import { TableView } from '../table/TableView.js'
import { ABSENT } from '../table/Version.js'
import type { Path } from './types.js'

type Key = Path[number]

/** `key` is added when `before` is `ABSENT`, and removed when `after` is. */
export type OnChange = (parent: Path, key: Key, before: unknown, after: unknown) => void

/**
 * Reports the writes that turn `before` into `after`, in an order that can be replayed. Parts that
 * are the same object are skipped unread.
 */
export function diff(
  parent: Path,
  key: Key,
  before: unknown,
  after: unknown,
  onChange: OnChange,
): void {
  if (Object.is(before, after)) return
  const children = isObject(before) && isObject(after) ? changedChildren(before, after) : undefined
  if (children) {
    const path = [...parent, key]
    for (const [childKey, old, next] of children) diff(path, childKey, old, next, onChange)
  } else {
    onChange(parent, key, before, after)
  }
}

type Change = [key: Key, before: unknown, after: unknown]

/** Undefined when the two cannot be compared key by key. */
function changedChildren(before: object, after: object): Change[] | undefined {
  if (before instanceof TableView && after instanceof TableView) {
    return after.version.writesSince(before.version)
  }
  if (Array.isArray(before) && Array.isArray(after)) return changedItems(before, after)
  if (isPlainObject(before) && isPlainObject(after)) {
    const read = (object: Record<string, unknown>, key: string): unknown =>
      Object.hasOwn(object, key) ? object[key] : ABSENT
    return changedKeys(before, after, Object.keys, read)
  }
  if (isKeyed(before) && isKeyed(after) && before instanceof Map === after instanceof Map) {
    // A member of a Set is its own key.
    const read = (keyed: Keyed, key: Key): unknown => {
      if (!keyed.has(key)) return ABSENT
      return keyed instanceof Map ? keyed.get(key) : key
    }
    return changedKeys(before, after, (keyed) => keyed.keys(), read)
  }
  return undefined
}

function changedItems(before: readonly unknown[], after: readonly unknown[]): Change[] {
  const changes: Change[] = []
  for (let index = 0; index < after.length; index++) {
    const old = index < before.length ? before[index] : ABSENT
    if (!Object.is(old, after[index])) changes.push([index, old, after[index]])
  }
  // From the end, so that no removal shifts an item that a later one names.
  for (let index = before.length - 1; index >= after.length; index--) {
    changes.push([index, before[index], ABSENT])
  }
  return changes
}

function changedKeys<T, K extends Key>(
  before: T,
  after: T,
  keysOf: (container: T) => Iterable<K>,
  read: (container: T, key: K) => unknown,
): Change[] {
  const changes: Change[] = []
  for (const key of keysOf(before)) {
    const [old, next] = [read(before, key), read(after, key)]
    if (!Object.is(old, next)) changes.push([key, old, next])
  }
  for (const key of keysOf(after)) {
    if (read(before, key) === ABSENT) changes.push([key, ABSENT, read(after, key)])
  }
  return changes
}

type Keyed = Map<Key, unknown> | Set<Key>

/** A Map or Set whose keys can all stand in a path. */
export const isKeyed = (value: unknown): value is Keyed =>
  (value instanceof Map || value instanceof Set) && [...value.keys()].every(isKey)

export const isKey = (key: unknown): key is Key =>
  typeof key === 'string' || typeof key === 'number' || typeof key === 'bigint'
