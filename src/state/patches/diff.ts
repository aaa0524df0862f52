import { isObject, isPlainObject } from '../../core/checks.js'
import { isKeyed, keysOf, readKey } from '../table/containers.js'
import { ABSENT } from '../table/SharedRows.js'
import { TableView } from '../table/TableView.js'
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
  const areAlike = isPlainObject(before)
    ? isPlainObject(after)
    : isKeyed(before) && isKeyed(after) && before instanceof Map === after instanceof Map
  return areAlike ? changedKeys(before, after) : undefined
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

function changedKeys(before: object, after: object): Change[] {
  const changes: Change[] = []
  for (const key of keysOf(before) as Key[]) {
    const [old, next] = [readKey(before, key), readKey(after, key)]
    if (!Object.is(old, next)) changes.push([key, old, next])
  }
  for (const key of keysOf(after) as Key[]) {
    if (readKey(before, key) === ABSENT) changes.push([key, ABSENT, readKey(after, key)])
  }
  return changes
}
