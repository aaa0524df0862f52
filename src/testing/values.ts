import {
  describe,
  isBytes,
  isFunction,
  isObject,
  isPlainObject,
  isThenable,
} from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { toHex } from '../core/hex.js'
import { member } from '../simulation/surface.js'
import { TableView } from '../state/surface.js'

export const MAX_NESTING = 100

/**
 * A deep copy, because an indexer goes on changing what `read()` gave. A table becomes a Map. What
 * it cannot look into is refused, as two of those would always seem equal.
 */
export function snapshot(value: unknown, path: readonly unknown[] = []): unknown {
  function refuse(problem: string): never {
    throw new UsageError(
      `the state at read()${showPath(path.slice(0, 8))} ${problem}. Return only data.`,
    )
  }
  if (isFunction(value) || isThenable(value))
    refuse(`is ${isFunction(value) ? 'a function' : 'a promise that was not awaited'}`)
  if (!isObject(value)) return value
  if (path.length === MAX_NESTING) refuse(`has a cycle, or nests over ${MAX_NESTING} levels`)
  const copy = (child: unknown, key: unknown): unknown => snapshot(child, [...path, key])

  // By tag, because under Jest a Map may be from another realm.
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  const items = value as unknown as Iterable<unknown>
  if (isBytes(value) || tag === 'ArrayBuffer')
    return Uint8Array.from(new Uint8Array(items as Uint8Array))
  if (tag === 'Date') return new Date(Number(value))
  if (tag === 'Set') return new Set(Array.from(items, copy))
  if (tag === 'Map' || value instanceof TableView) {
    return new Map(
      Array.from(items as Iterable<[unknown, unknown]>, ([key, child]) => [
        copy(key, key),
        copy(child, key),
      ]),
    )
  }
  if (Array.isArray(value)) return Array.from(items, copy)
  const instance: Record<string, unknown> = value
  if (!isPlainObject(value)) {
    if (isFunction(instance.toJSON)) return copy(instance.toJSON(), 'toJSON()')
    if (Symbol.iterator in instance) return Array.from(items, copy)
    if (Object.keys(instance).length === 0)
      refuse(`is ${describe(instance)}, whose content is hidden`)
  }
  return Object.fromEntries(Object.entries(instance).map(([key, child]) => [key, copy(child, key)]))
}

export const showPath = (path: readonly unknown[]): string =>
  path.map((key) => (typeof key === 'string' ? member(key) : `[${show(key)}]`)).join('')

/** One text for each snapshot, whatever order its keys were added in. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (value instanceof Uint8Array) return `bytes 0x${toHex(value)}`
  if (value instanceof Date) return `Date ${value.toJSON()}`
  if (!isObject(value)) return String(value)
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`
  if (value instanceof Set) return `Set {${[...value].map(show).sort().join(', ')}}`
  const entries = [...childrenOf(value)].map(([label, [, child]]) => `${label}: ${show(child)}`)
  return `${value instanceof Map ? 'Map ' : ''}{${entries.sort().join(', ')}}`
}

export interface Difference {
  readonly path: readonly unknown[]
  /** Each is missing where that side has no such key. */
  readonly actual?: unknown
  readonly expected?: unknown
}

export function firstDifference(
  actual: unknown,
  expected: unknown,
  path: readonly unknown[] = [],
): Difference | undefined {
  if (
    !isContainer(actual) ||
    !isContainer(expected) ||
    Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected)
  ) {
    return show(actual) === show(expected) ? undefined : { path, actual, expected }
  }
  const [ours, theirs] = [childrenOf(actual), childrenOf(expected)]
  for (const [label, [key, wanted]] of theirs) {
    const found = ours.get(label)
    const difference = found
      ? firstDifference(found[1], wanted, [...path, key])
      : { path: [...path, key], expected: wanted }
    if (difference) return difference
  }
  for (const [label, [key, extra]] of ours)
    if (!theirs.has(label)) return { path: [...path, key], actual: extra }
  return undefined
}

export const isEqual = (a: unknown, b: unknown): boolean => firstDifference(a, b) === undefined

export const isContainer = (value: unknown): value is object =>
  isObject(value) && !(value instanceof Uint8Array || value instanceof Date)

/** Each key and value, under the text of the key. A member of a Set is its own key. */
export function childrenOf(container: object): Map<string, [key: unknown, value: unknown]> {
  const hasEntries =
    Array.isArray(container) || container instanceof Map || container instanceof Set
  const entries: [unknown, unknown][] = hasEntries
    ? [...container.entries()]
    : Object.entries(container)
  return new Map(entries.map((entry) => [show(entry[0]), entry]))
}

/** A state, in a box so that `undefined` can be one. */
export type Known = { readonly state: unknown; readonly wasChanging?: boolean }
