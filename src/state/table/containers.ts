// One way to read and write all that a state is made of: objects, arrays, Maps, Sets and tables.
// A member of a Set is its own key.

import { isObject } from '../../core/checks.js'
import { isContainer } from '../../core/freezeDeep.js'
import { ABSENT } from './SharedRows.js'
import { TableView } from './TableView.js'
import type { TableKey } from './types.js'

type Fields = Record<string, unknown>

export const isCollection = (value: unknown): value is Map<unknown, unknown> | Set<unknown> =>
  value instanceof Map || value instanceof Set

/** Whether it can stand in a path. */
export const isKey = (key: unknown): key is TableKey =>
  typeof key === 'string' || typeof key === 'number' || typeof key === 'bigint'

/** A Map or Set whose keys can all stand in a path. */
export const isKeyed = (value: unknown): value is Map<TableKey, unknown> | Set<TableKey> =>
  isCollection(value) && [...value.keys()].every(isKey)

export const keysOf = (container: object): unknown[] =>
  isCollection(container) ? [...container.keys()] : Object.keys(container)

/** What a container holds under a key of its own, or `ABSENT`. */
export function readKey(container: object, key: unknown): unknown {
  if (container instanceof Set) return container.has(key) ? key : ABSENT
  if (container instanceof Map || container instanceof TableView)
    return container.has(key as TableKey) ? container.get(key as TableKey) : ABSENT
  return readField(container, key)
}

/** The same for an object or an array. */
export const readField = (object: object, key: unknown): unknown =>
  Object.hasOwn(object, key as string) ? (object as Fields)[key as string] : ABSENT

/** The same for any value, with undefined for what is not there. */
export function childAt(parent: unknown, key: unknown): unknown {
  const child = isObject(parent) && !(parent instanceof Set) ? readKey(parent, key) : undefined
  return child === ABSENT ? undefined : child
}

/** Not for tables, which are forked. */
export function copyOf(container: object): object {
  if (Array.isArray(container)) return [...container]
  if (container instanceof Map) return new Map(container)
  if (container instanceof Set) return new Set(container)
  const prototype = Object.getPrototypeOf(container)
  // Quicker than a spread, but it would run a setter, and "__proto__" is one.
  if (prototype === Object.prototype && !Object.hasOwn(container, '__proto__'))
    return Object.assign({}, container)
  return Object.setPrototypeOf({ ...container }, prototype)
}

/** Changes a copy. `ABSENT` removes the key, and from an array all later items too. */
export function putKey(copy: object, key: unknown, value: unknown): void {
  if (isCollection(copy)) {
    if (value === ABSENT) copy.delete(key)
    else if (copy instanceof Map) copy.set(key, value)
    else copy.add(key)
  } else if (value === ABSENT) {
    if (Array.isArray(copy)) copy.length = Math.min(copy.length, key as number)
    else delete (copy as Fields)[key as string]
  } else if (key === '__proto__') {
    // Assigning it would change the prototype.
    Object.defineProperty(copy, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    })
  } else {
    ;(copy as Fields)[key as string] = value
  }
}

/** Whether handlers get a draft of it. A copy of a subclass of Map or Set would lose its methods, so that is a single value. */
export const isDrafted = (value: object): boolean =>
  isCollection(value)
    ? [Map.prototype, Set.prototype].includes(Object.getPrototypeOf(value))
    : isContainer(value)
