import { check, checkOptions, describe, isFunction, isPlainObject } from '../../core/checks.js'
import { isKey, type Path, type TableKey } from '../../state/surface.js'
import { COLUMNS, type ColumnType, storable } from './columnTypes.js'

/** A table of the state, as a table of SQL. */
export interface SqlTable {
  /** Where the table is in the state, like `['token', 'balances']`. */
  readonly path: Path
  readonly columns: Readonly<Record<string, ColumnType>>
  /** A row's columns. Default: `key`, and the row's fields, or `value` for a row that is no object. */
  row?(value: never, key: never): Readonly<Record<string, unknown>>
  /** Each is a list of columns. */
  readonly indexes?: readonly (readonly string[])[]
}

/** Every table has these already. */
const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid']

export const quote = (identifier: string): string => `"${identifier.replaceAll('"', '""')}"`

/** Postgres would cut a longer one short, and two might then be one. */
function checkIdentifier(what: string, name: string): void {
  const fits =
    typeof name === 'string' &&
    /^[^_]/.test(name) &&
    storable(name) === name &&
    new TextEncoder().encode(name).length <= 63
  check(fits, what, 'from 1 to 63 bytes of text that does not start with _', name)
}

export function checkSchema(name: string): void {
  checkIdentifier('schema', name)
  check(!name.startsWith('pg_'), 'schema', 'a name that does not start with pg_', name)
}

export function checkTable(name: string, table: SqlTable): void {
  checkIdentifier("a table's name", name)
  const owner = `table ${describe(name)}`
  checkOptions(owner, table, ['path', 'columns', 'row', 'indexes'])
  const { path, columns, row, indexes = [] } = table
  check(
    Array.isArray(path) && path.length > 0 && path.every(isKey),
    `the path of ${owner}`,
    "like ['token', 'balances']",
    path,
  )
  check(
    isPlainObject(columns) && Object.keys(columns).length > 0,
    `the columns of ${owner}`,
    "like { key: 'text', value: 'uint256' }",
    columns,
  )
  for (const [column, type] of Object.entries(columns)) {
    checkIdentifier("a column's name", column)
    check(
      !SYSTEM_COLUMNS.includes(column),
      "a column's name",
      `none of Postgres's own (${SYSTEM_COLUMNS.join(', ')})`,
      column,
    )
    check(
      Object.hasOwn(COLUMNS, type),
      `the type of ${describe(column)}`,
      `one of ${Object.keys(COLUMNS).join(', ')}`,
      type,
    )
  }
  check(row === undefined || isFunction(row), `the row of ${owner}`, 'a function', row)
  for (const index of Array.isArray(indexes) ? indexes : [indexes]) {
    check(
      Array.isArray(index) && index.length > 0,
      `each index of ${owner}`,
      "a list of its columns, as in [['owner'], ['kind', 'price']]",
      index,
    )
    for (const column of index)
      check(
        Object.hasOwn(columns, column),
        `a column in an index of ${owner}`,
        'in `columns`',
        column,
      )
  }
}

export const defaultRow = (value: unknown, key: TableKey): Record<string, unknown> =>
  isPlainObject(value) ? { ...value, key } : { key, value }
