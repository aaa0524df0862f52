import { current, isDraft } from 'immer'
import { isObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { checkNotSparse, freezeShallow } from '../../core/freezeDeep.js'
import { childAt, copyOf, isCollection, isDrafted } from '../table/containers.js'
import { TableView } from '../table/TableView.js'

const MAX_STATE_NESTING = 256

/** What a handler gets has its draft under this key. */
export const DRAFT = Symbol('draft')

type Handle = { [DRAFT]?: { contents(): object } }

/**
 * Turns what a handler puts in the state (its own new objects, and drafts from elsewhere) into a
 * frozen value. The handler can go on working, because its objects are copied and not frozen. Parts
 * that equal those of `previous` are taken from there, and so keep their identity.
 */
export function settle(value: unknown, previous?: unknown, depth = 0): unknown {
  if (!isObject(value) || value === previous) return value
  if (value instanceof TableView) return value.snapshot()
  const plain = (value as Handle)[DRAFT]?.contents() ?? (isDraft(value) ? current(value) : value)
  if (plain === previous || !isDrafted(plain)) return plain
  if (depth >= MAX_STATE_NESTING) {
    throw new UsageError(
      `a value has a cycle, or nests over ${MAX_STATE_NESTING} levels. Refer to things by key.`,
    )
  }
  if (hasSameChildren(plain, previous)) return previous

  const settled = copyWith(plain, (child, key) => settle(child, childAt(previous, key), depth + 1))
  if (hasSameChildren(settled, previous)) return previous
  // Being frozen is not enough to keep it: `Object.freeze` leaves a draft inside as it is.
  return Object.isFrozen(plain) && hasSameChildren(settled, plain) ? plain : freezeShallow(settled)
}

/** Maps the objects in a frozen array, object, Map or Set, and copies it only if one changed. */
export function mapChildren(value: unknown, map: (child: object) => unknown): unknown {
  if (!isObject(value) || !isDrafted(value)) return value
  const copy = copyWith(value, map)
  return hasSameChildren(copy, value) ? value : freezeShallow(copy)
}

export function copyWith(value: object, map: (child: object, key: unknown) => unknown): object {
  const mapped = (child: unknown, key?: unknown): unknown =>
    isObject(child) ? map(child, key) : child
  if (Array.isArray(value)) {
    checkNotSparse(value)
    return [...value].map(mapped)
  }
  if (value instanceof Set) return new Set(Array.from(value, (member) => mapped(member)))
  if (value instanceof Map) {
    return new Map(Array.from(value, ([key, child]) => [key, mapped(child, key)]))
  }
  // A copy has even "__proto__" as an own property, which is then safe to assign.
  const copy = copyOf(value) as Record<string, unknown>
  for (const key in copy) if (isObject(copy[key])) copy[key] = map(copy[key], key)
  return copy
}

export function hasSameChildren(a: object, b: unknown): boolean {
  if (!isObject(b) || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  if (Array.isArray(a)) return isSameList(a, b as unknown as unknown[])
  if (isCollection(a)) {
    const other = b as unknown as typeof a
    return (
      a.size === other.size &&
      isSameList([...a.keys()], [...other.keys()]) &&
      isSameList([...a.values()], [...other.values()])
    )
  }
  const keys = Object.keys(a)
  for (const key of keys) if (!Object.is((a as typeof b)[key], b[key])) return false
  return isSameList(keys, Object.keys(b))
}

function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false
  return true
}
