import { describe, isBytes, isFunction, isObject, isPlainObject } from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import { toHex } from '../../core/hex.js'
import { isCollection, isKey, isKeyed, TableView } from '../../state/surface.js'
import { type Json, toJson } from '../../views/surface.js'

/** What a column of a mapped table holds. */
export type ColumnType =
  | 'text'
  | 'boolean'
  | 'integer'
  | 'bigint'
  | 'uint256'
  | 'int256'
  | 'double'
  | 'bytes'
  | 'json'
  | 'timestamp'

interface Column {
  readonly sql: string
  readonly expected: string
  /** The text that Postgres reads, or undefined for a value that does not fit. */
  write(value: unknown, column: string): string | undefined
}

/** Postgres's text cannot hold a NUL or half a surrogate pair, and a stranger can log either. */
export const storable = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, '\uFFFD')

const whole = (sql: string, limit: bigint): Column => ({
  sql,
  expected: `a whole number that fits ${sql}`,
  write: (value) => {
    if (typeof value !== 'bigint' && !Number.isInteger(value)) return undefined
    const number = BigInt(value as number)
    return number >= -limit && number < limit ? String(number) : undefined
  },
})

export const COLUMNS: Record<ColumnType, Column> = {
  text: {
    sql: 'text',
    expected: 'a string, a number or bytes',
    write(value) {
      if (isBytes(value)) return `0x${toHex(value)}`
      return isKey(value) ? storable(String(value)) : undefined
    },
  },
  boolean: {
    sql: 'boolean',
    expected: 'true or false',
    write: (value) => (typeof value === 'boolean' ? String(value) : undefined),
  },
  integer: whole('integer', 2n ** 31n),
  bigint: whole('bigint', 2n ** 63n),
  // A balance that is indexed from the middle of a chain may go below zero.
  uint256: whole('numeric(78)', 10n ** 78n),
  int256: whole('numeric(78)', 10n ** 78n),
  double: {
    sql: 'double precision',
    expected: 'a number that fits double precision',
    write(value) {
      if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value)
      return typeof value === 'bigint' && Number.isFinite(Number(value))
        ? String(Number(value))
        : undefined
    },
  },
  bytes: {
    sql: 'bytea',
    expected: 'bytes or hex',
    write(value) {
      if (isBytes(value)) return `\\x${toHex(value)}`
      const isHex =
        typeof value === 'string' && value.length % 2 === 0 && /^0x[0-9a-f]*$/i.test(value)
      return isHex ? `\\x${value.slice(2)}` : undefined
    },
  },
  json: {
    sql: 'jsonb',
    expected: 'any value',
    write(value, column) {
      try {
        return JSON.stringify(toJsonb(value))
      } catch (cause) {
        throw new Error(`in column ${describe(column)}, ${messageOf(cause)}`, { cause })
      }
    },
  },
  timestamp: {
    sql: 'timestamptz',
    expected: 'a Date or seconds, from 1970 to 9999',
    write(value) {
      const isSeconds = typeof value === 'number' || typeof value === 'bigint'
      // Apart from the whole seconds, because 1.001 * 1000 is less than 1001.
      const micros = isSeconds ? Math.round((Number(value) % 1) * 1e6) : 0
      const ms = isSeconds
        ? Math.trunc(Number(value)) * 1000 + Math.floor(micros / 1000)
        : value instanceof Date && value.getTime()
      if (ms === false || !(ms >= 0 && ms < Date.UTC(10_000, 0))) return undefined
      return new Date(ms).toISOString().replace('Z', `${String(micros % 1000).padStart(3, '0')}Z`)
    },
  },
}

/** As `toJson`, except where that would lose something. */
function toJsonb(value: unknown): Json {
  if (typeof value === 'string') return storable(value)
  // Postgres's own `to_jsonb` spells them so.
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value)
  if (isOpaque(value)) throw new Error(`JSON cannot hold ${describe(value)}.`)
  if (!isObject(value) || isBytes(value)) return toJson(value)
  if (value instanceof TableView) return objectOf([...value.version.use()])
  if (isKeyed(value)) return objectOf([...value.entries()])
  if (Array.isArray(value) || isCollection(value))
    return Array.from(value as Iterable<unknown>, toJsonb)
  return isFunction(value.toJSON) ? toJsonb(value.toJSON()) : objectOf(Object.entries(value))
}

/** Whether JSON would show nothing of it, as of a function or a RegExp. */
function isOpaque(value: unknown): boolean {
  if (!isObject(value)) return isFunction(value) || typeof value === 'symbol'
  if (value instanceof Date) return Number.isNaN(value.getTime())
  if (isFunction(value.toJSON) || Object.keys(value).length > 0) return false
  return ![isPlainObject, Array.isArray, isCollection, isBytes].some((is) => is(value))
}

function objectOf(pairs: readonly (readonly [unknown, unknown])[]): Json {
  const fields = new Map<string, Json>()
  for (const [key, child] of pairs) {
    const name = storable(String(key))
    if (fields.has(name)) throw new Error(`two keys would both be ${describe(name)} in JSON.`)
    fields.set(name, toJsonb(child))
  }
  return Object.fromEntries(fields)
}
