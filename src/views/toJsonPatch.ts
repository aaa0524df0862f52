import { isBytes, isFunction, isObject } from '../core/checks.js'
import { toHex } from '../core/hex.js'
import { isKeyed, type Patch } from '../state/surface.js'
import { checkPatches } from './invertPatches.js'

/** What `toJson` gives. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json }

/** An operation of RFC 6902, JSON Patch. */
export type JsonPatchOperation =
  { op: 'add' | 'replace'; path: string; value: Json } | { op: 'remove'; path: string }

/**
 * Turns patches into RFC 6902 operations, which apply to `toJson(state)`.
 *
 * @example
 * toJsonPatch(patches) // [{ op: 'add', path: '/token/balances/bob', value: '30' }]
 */
export function toJsonPatch(patches: readonly Patch[]): JsonPatchOperation[] {
  checkPatches(patches)
  return patches.map(({ op, path: keys, value }) => {
    const path = keys
      .map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`)
      .join('')
    return op === 'remove' ? { op, path } : { op, path, value: toJson(value) }
  })
}

/**
 * A state as JSON. Tables, Maps and Sets become objects, bigints decimal strings, bytes hex
 * strings, and what JSON cannot hold becomes null.
 */
export function toJson(value: unknown): Json {
  if (typeof value === 'string' || typeof value === 'boolean') return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : null
  if (typeof value === 'bigint') return value.toString()
  if (!isObject(value)) return null
  if (isBytes(value)) return `0x${toHex(value)}`
  if (isKeyed(value)) return toJson(Object.fromEntries(value.entries()))
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    return Array.from(value as Iterable<unknown>, toJson)
  }
  if (isFunction(value.toJSON)) return toJson(value.toJSON())
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, toJson(child)]))
}
