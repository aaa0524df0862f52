// Where the rows of a page come from: a table, a list in a row, or the keys with some prefix.

import { GraphQLError } from 'graphql'
import { describe, isObject } from '../../core/checks.js'
import { childAt, isKey, isKeyed, type TableKey, TableView, tableOf } from '../../state/surface.js'
import { type Cases, casesOf, isAddress, spellingsIn, storedKeyOf } from './addresses.js'
import type { PageField, Part } from './pageFields.js'
import { countScanned } from './reading.js'
import { comparable, fieldOf, lookUp, type Row, type Scope, valueAt } from './rows.js'
import type { RowType, TableType } from './rowTypes.js'

export interface Listing {
  readonly scope: Scope
  readonly type: RowType
  /** Its keys give the order and the cursors. */
  readonly table: TableView
  /** If so, a condition on `id` is one on the table's keys. */
  readonly keysAreIds: boolean
  /** Only keys that start with one of these are listed. In key order. */
  readonly prefixes?: readonly string[] | undefined
  /** Can be asked for once in every row, so all its reading counts against a limit. */
  readonly isNested: boolean
  rowAt(key: TableKey, value: unknown): Row
}

const NO_ROWS = tableOf(new Map())

export function listTable(scope: Scope, type: TableType): Listing {
  const table = valueAt(scope.state, type.path)
  return {
    scope,
    type,
    table: table instanceof TableView ? table : NO_ROWS,
    keysAreIds: true,
    isNested: false,
    rowAt: (key, value) => ({ scope, key, value }),
  }
}

export const isListable = (value: unknown): value is Iterable<unknown> =>
  value instanceof TableView || value instanceof Map || value instanceof Set || Array.isArray(value)

/** What a field with a page's type lists for one row. Undefined if the row has no such value. */
export function listField(
  owner: Row,
  { name, type, path, prefix }: PageField,
): Listing | undefined {
  const { scope } = owner
  if (!path) return listValue(scope, type, fieldOf(owner, name))
  const listing = listValue(scope, type, valueFor(owner, path) ?? NO_ROWS) as Listing
  if (!prefix) return listing
  const [highest] = listing.table.range({ reverse: true })
  if (highest && typeof highest[0] !== 'string')
    throw new GraphQLError(
      `the prefix of \`${name}\` needs keys that are strings, and its table has a ${typeof highest[0]}.`,
    )
  const cases = fill(prefix, owner)
  const onStep = (): void => countScanned(scope.reading, 1)
  return { ...listing, prefixes: cases ? spellingsIn(listing.table, cases, onStep) : [] }
}

/** Undefined if the row lacks one of the fields. */
function fill(prefix: readonly Part[], owner: Row): Cases | undefined {
  let [lower, upper] = ['', '']
  for (const part of prefix) {
    const value = typeof part === 'string' ? part : comparable(fieldOf(owner, part.field))
    if (value === undefined || value === null) return undefined
    const ignoresCase = typeof part !== 'string' && part.isAddress && isAddress(value)
    const cases = ignoresCase ? casesOf(value) : [String(value), String(value)]
    lower += cases[0]
    upper += cases[1]
  }
  return [lower, upper]
}

export function listValue(scope: Scope, type: RowType, held: unknown): Listing | undefined {
  if (held === undefined || held === null) return undefined
  if (!isListable(held))
    throw new GraphQLError(
      `${describe(held)} is no ${type.name}Page, which needs a table, a Map, a Set or an array.`,
    )
  const home = scope.tables.get(type.name)
  if (home && held === valueAt(scope.state, home.path))
    return { ...listTable(scope, home), isNested: true }

  const { table, hasKeys } = asTable(scope, held)
  const [first] = table.entries()
  const holdsKeys = home !== undefined && isKey(first?.[1])
  function rowAt(key: TableKey, value: unknown): Row {
    if (!home || isObject(value)) return hasKeys ? { scope, key, value } : { scope, value }
    const id = holdsKeys ? value : key
    const row = isKey(id) && lookUp(scope, home, id)
    if (row) return row
    throw new GraphQLError(
      `a page lists the ${type.name} ${describe(id)}, which is not in its table.`,
    )
  }
  // The members of a Set are keys and values at once.
  const keysAreIds = hasKeys && (!holdsKeys || held instanceof Set)
  return { scope, type, table, keysAreIds, isNested: true, rowAt }
}

/** What has no keys of its own is keyed by position. */
function asTable(scope: Scope, held: Iterable<unknown>): { table: TableView; hasKeys: boolean } {
  if (held instanceof TableView) return { table: held, hasKeys: true }
  const items = [...(held instanceof Map ? held.values() : held)]
  countScanned(scope.reading, items.length)
  const hasKeys = isKeyed(held)
  return { table: tableOf(new Map(hasKeys ? held.entries() : items.entries())), hasKeys }
}

/** What a path leads to, with the owner's fields filled in. */
export function valueFor(owner: Row, path: NonNullable<PageField['path']>): unknown {
  return path.reduce<unknown>((parent, part) => {
    if (typeof part === 'string') return childAt(parent, part)
    const key = comparable(fieldOf(owner, part.field))
    return childAt(parent, part.isAddress && isKey(key) ? storedKeyOf(parent, key) : key)
  }, owner.scope.state)
}
