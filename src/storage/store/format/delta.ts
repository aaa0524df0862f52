// A delta turns one value into another. It is either the new value, packed, or
//
//     ["$edit", key, delta, key, delta, …]
//
// for a table, object, Map or array that keeps its other children. The delta "$gone" removes a key,
// and "$last" moves a key behind the others.
// Patches would not do: they leave out the order of keys, and final blocks have none.

import { freeze } from 'immer'
import { isObject, isPlainObject } from '../../../core/checks.js'
import {
  ABSENT,
  changedRows,
  childAt,
  copyOf,
  isKeyed,
  putKey,
  readRow,
  type TableKey,
  TableView,
  Version,
  viewOf,
} from '../../../state/surface.js'
import { isOrdinary } from './valueKinds.js'
import { pack, unpack } from './values.js'

export const EDIT = '$edit'
const GONE = '$gone'
const LAST = '$last'
const MOVED = Symbol('moved')

type Changes = Iterable<[key: unknown, [before: unknown, after: unknown]]>

export function deltaBetween(
  before: unknown,
  after: unknown,
  path: unknown[] = ['state'],
): unknown {
  if (after === ABSENT) return GONE
  if (after === MOVED) return LAST
  const changes = isObject(before) && isObject(after) ? changesBetween(before, after) : undefined
  if (!changes) return pack(after, path)
  const delta: unknown[] = [EDIT]
  for (const [key, [old, value]] of changes) {
    path.push(key)
    delta.push(pack(key, path), deltaBetween(old, value, path))
    path.pop()
  }
  return delta
}

function changesBetween(before: object, after: object): Changes | undefined {
  if (Object.getPrototypeOf(before) !== Object.getPrototypeOf(after)) return undefined
  if (before === after && isPlainObject(before)) return []
  if (before instanceof TableView) return changedRows(before, after as TableView)
  // Other keys of a Map would not be found again after a restart.
  const hasKeys =
    Array.isArray(before) || isPlainObject(before) || (isKeyed(before) && isKeyed(after))
  if (!hasKeys || !isOrdinary(before) || !isOrdinary(after)) return undefined
  return isPlainObject(before)
    ? changedEntries(Object.entries(before), Object.entries(after), isIndex)
    : changedEntries(before.entries(), (after as typeof before).entries(), () => false)
}

/** An object keeps such keys first and in order, wherever they were added. */
const isIndex = (key: unknown): boolean => key === String(Number(key) >>> 0) && key !== '4294967295'

function changedEntries(
  before: Iterable<[unknown, unknown]>,
  after: Iterable<[unknown, unknown]>,
  sortsItself: (key: unknown) => boolean,
): Changes {
  const [old, now] = [new Map(before), new Map(after)]
  const changes: [unknown, [unknown, unknown]][] = []
  for (const [key, value] of old) if (!now.has(key)) changes.push([key, [value, ABSENT]])

  // Keys stay in place as long as they come in their old order. The first that does not uses up `oldKeys`.
  const oldKeys = old.keys()
  function comesLater(key: unknown): boolean {
    for (let next = oldKeys.next(); !next.done; next = oldKeys.next())
      if (Object.is(next.value, key)) return true
    return false
  }
  for (const [key, value] of now) {
    const isInPlace = sortsItself(key) || comesLater(key)
    const was = old.has(key) ? old.get(key) : ABSENT
    if (!isInPlace && was !== ABSENT) changes.push([key, [was, MOVED]])
    if (!Object.is(was, value)) changes.push([key, [was, value]])
  }
  return changes
}

/**
 * A frozen container is copied, and the copy is changed in place until `seal`. So a long run of
 * deltas copies a large object once.
 */
export function applyDelta(value: unknown, delta: unknown): unknown {
  if (!Array.isArray(delta) || delta[0] !== EDIT) return delta === GONE ? ABSENT : unpack(delta)
  if (delta.length === 1) return value
  if (value instanceof TableView) return editRows(value, delta)

  const container = Object.isFrozen(value) ? copyOf(value as object) : (value as object)
  for (let index = 1; index < delta.length; index += 2) {
    const key = unpack(delta[index])
    const [child, change] = [childAt(container, key), delta[index + 1]]
    if (change === LAST) putKey(container, key, ABSENT)
    putKey(container, key, change === LAST ? child : applyDelta(child, change))
  }
  return container
}

export const seal = <T>(value: T): T => freeze(value, true)

function editRows({ version: parent }: TableView, delta: readonly unknown[]): TableView {
  const version = new Version(parent)
  for (let index = 1; index < delta.length; index += 2) {
    const key = unpack(delta[index]) as TableKey
    const before = readRow(version.use(), key)
    const after = applyDelta(before, delta[index + 1])
    version.write(parent, key, before, isObject(after) ? seal(after) : after)
  }
  return viewOf(version)
}
