import {
  type GraphQLOutputType,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql'
import { describe, isBytes, isObject, isPlainObject } from '../../core/checks.js'
import { toHex } from '../../core/hex.js'
import { childAt, isKey, type TableKey, TableView } from '../../state/surface.js'
import type { RootState } from '../../store/surface.js'
import { storedKeyOf } from './addresses.js'
import { countContents, countMisfit, countRows, countText, type Reading } from './reading.js'
import type { RowType, TableType } from './rowTypes.js'

/** The state that one root field reads, all the way down. */
export interface Scope {
  readonly reading: Reading
  readonly state: RootState
  readonly tables: ReadonlyMap<string, TableType>
}

/** An object on its way to its fields' resolvers. */
export interface Row {
  readonly scope: Scope
  readonly value: unknown
  readonly key?: TableKey
}

export const valueAt = (state: unknown, path: readonly string[]): unknown =>
  path.reduce(childAt, state)

/** A row that is no object has one field, `value`. */
export function fieldOf({ key, value }: Omit<Row, 'scope'>, name: string): unknown {
  if (name === 'id' && key !== undefined) return key
  return isPlainObject(value) || name !== 'value' ? childAt(value, name) : value
}

/** With the wrong type for `id`, a row could be listed and yet not be found. */
export function findKeyProblem({ name, keyType }: RowType, key: TableKey): string | undefined {
  const fitting = { string: ['ID', 'String'], number: ['Int', 'Float'], bigint: ['BigInt'] }[
    typeof key as 'string'
  ]
  if (!keyType || fitting.includes(keyType === 'Address' ? 'String' : keyType)) return undefined
  return `${name}'s \`id\` is ${keyType}, but its table has the key ${describe(key)}. Use ${fitting.join(' or ')}.`
}

export function lookUp(scope: Scope, type: TableType, id: TableKey): Row | null {
  const table = valueAt(scope.state, type.path)
  const key = type.keyType === 'Address' ? storedKeyOf(table, id) : id
  return table instanceof TableView && table.has(key) ? { scope, key, value: table.get(key) } : null
}

export function findRow(scope: Scope, type: TableType, id: TableKey): Row | null {
  countRows(scope.reading, 1)
  return lookUp(scope, type, id)
}

/** Fits a value of the state to a field's type. Where that is a table's type, a key stands for its row. */
export function present(scope: Scope, value: unknown, fieldType: GraphQLOutputType): unknown {
  const { reading } = scope
  if (reading.refusal) throw reading.refusal
  const fitted = value === undefined || value === null ? null : convert(scope, value, fieldType)
  if (fitted === null && isNonNullType(fieldType)) countMisfit(reading, `null is no ${fieldType}`)
  return fitted
}

function convert(scope: Scope, value: unknown, fieldType: GraphQLOutputType): unknown {
  const { reading } = scope
  const type = getNullableType(fieldType)
  if (isListType(type)) {
    if (!isObject(value) || !(Symbol.iterator in value)) {
      countMisfit(reading, `${describe(value)} is no ${type}`)
      return value
    }
    countRows(reading, Number(value.length ?? value.size))
    return Array.from(itemsOf(value), (item) => present(scope, item, type.ofType))
  }
  if (isObjectType(type)) {
    const table = scope.tables.get(type.name)
    return table && isKey(value) ? findRow(scope, table, value) : { scope, value }
  }

  const leaf = leafOf(value, type.name)
  if (type.name === 'JSON') {
    countContents(reading, leaf)
    return leaf
  }
  countText(reading, leaf)
  try {
    if (isLeafType(type)) type.serialize(leaf)
  } catch {
    // graphql-js will find the same, and say where.
    countMisfit(reading, `${describe(leaf)} is no ${type}`)
  }
  return leaf
}

export const itemsOf = (list: object): Iterable<unknown> =>
  (list instanceof TableView || list instanceof Map ? list.values() : list) as Iterable<unknown>

/** A value as a scalar of this name takes it. */
export function leafOf(value: unknown, typeName: string): unknown {
  if (typeof value !== 'bigint') return comparable(value)
  return ['Int', 'Float'].includes(typeName) ? Number(value) : String(value)
}

export function comparable(value: unknown): unknown {
  if (isBytes(value)) return `0x${toHex(value)}`
  return value instanceof Date ? value.toJSON() : value
}
