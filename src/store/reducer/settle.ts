import { current, freeze, isDraft, isDraftable } from 'immer'
import { isObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { TableView } from '../table/TableView.js'

const MAX_STATE_NESTING = 256

/**
 * Turns whatever a handler is working on (drafts, writable tables, its own new objects) into a
 * frozen value. The handler can go on working, because its objects are copied and not frozen. Parts
 * that equal those of `previous` are taken from there, and so keep their identity.
 */
export function settle(value: unknown, previous?: unknown, depth = 0): unknown {
  if (!isObject(value) || value === previous) return value
  if (value instanceof TableView) return value.snapshot()
  const plain = isDraft(value) ? current(value) : value
  if (plain === previous || !isDraftable(plain)) return plain
  if (depth === MAX_STATE_NESTING) {
    throw new UsageError(
      `a value has a cycle, or nests over ${MAX_STATE_NESTING} levels. Refer to things by key.`,
    )
  }

  const settled = copyWith(plain, (child, key) =>
    isObject(child) ? settle(child, childAt(previous, key), depth + 1) : child,
  )
  if (hasSameChildren(settled, previous)) return previous
  // Being frozen is not enough to keep it: `Object.freeze` leaves a draft inside as it is.
  return Object.isFrozen(plain) && hasSameChildren(settled, plain) ? plain : freeze(settled)
}

/** Maps the children of a frozen array, object, Map or Set, and copies it only if one changed. */
export function mapChildren(value: unknown, map: (child: unknown) => unknown): unknown {
  if (!isObject(value) || !isDraftable(value)) return value
  const copy = copyWith(value, map)
  return hasSameChildren(copy, value) ? value : freeze(copy)
}

function copyWith(value: object, map: (child: unknown, key: unknown) => unknown): object {
  if (Array.isArray(value)) return Array.from(value, map)
  if (value instanceof Set) return new Set(Array.from(value, (member) => map(member, undefined)))
  if (value instanceof Map) {
    return new Map(Array.from(value, ([key, child]) => [key, map(child, key)]))
  }
  // Spreading makes even "__proto__" an own property, which is then safe to assign.
  const copy: Record<string, unknown> = { ...value }
  for (const key of Object.keys(copy)) copy[key] = map(copy[key], key)
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype ? copy : Object.setPrototypeOf(copy, prototype)
}

/** What a table, Map, array or object holds under a key of its own. */
export function childAt(parent: unknown, key: unknown): unknown {
  if (parent instanceof Map || parent instanceof TableView) return parent.get(key as never)
  return isObject(parent) && Object.hasOwn(parent, key as string)
    ? parent[key as string]
    : undefined
}

function hasSameChildren(a: object, b: unknown): boolean {
  if (!isObject(b) || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  if (Array.isArray(a)) return isSameList(a, b as unknown as unknown[])
  if (a instanceof Map || a instanceof Set) {
    const other = b as unknown as typeof a
    return (
      isSameList([...a.keys()], [...other.keys()]) &&
      isSameList([...a.values()], [...other.values()])
    )
  }
  const keys = Object.keys(a)
  const isSameAt = (key: string): boolean => Object.is((a as typeof b)[key], b[key])
  return keys.every(isSameAt) && isSameList(keys, Object.keys(b))
}

const isSameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]))
