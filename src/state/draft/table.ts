import { check, isFunction, isObject } from '../../core/checks.js'
import { checkKey } from '../table/range.js'
import { TableView, tableOf } from '../table/TableView.js'
import type { Table, TableKey } from '../table/types.js'
import { draftOf } from './Draft.js'
import { runningEdit } from './SliceEditor.js'
import { mapChildren, settle } from './settle.js'
import type { TableDraft } from './TableDraft.js'

/**
 * A keyed collection for state that grows. Changing it, or undoing the change, costs the keys
 * touched, whatever its size. Only handlers can write to it.
 *
 * @example
 * defineReducer({ initialState: { balances: table<string, bigint>([['alice', 100n]]) }, on })
 */
export function table<K, V>(
  // With `K extends TableKey`, the keys given here would be the only ones that the table takes.
  entries: Iterable<readonly [K, V]> & Iterable<readonly [TableKey, unknown]>,
): Table<K & TableKey, V>
/** A keyed collection for state that grows. With no entries it starts empty. */
export function table<K extends TableKey, V>(entries?: Iterable<readonly [K, V]>): Table<K, V>
export function table<K extends TableKey, V>(entries: Iterable<readonly [K, V]> = []): Table<K, V> {
  const expected = 'a list of [key, value] pairs, like Object.entries() gives'
  const isList = isObject(entries) && isFunction(entries[Symbol.iterator])
  check(isList, "a table's entries", expected, entries)

  const map = new Map<TableKey, unknown>()
  const edit = runningEdit()
  const own = new Map<TableKey, object>()
  for (const entry of entries) {
    check(Array.isArray(entry), "a table's entries", expected, entry)
    const [key, row] = entry
    checkKey(key)
    map.set(key, settle(row))
    // A row of another table is copied as it is now.
    if (edit && isObject(row) && !draftOf(row) && !(entries instanceof TableView)) own.set(key, row)
    else own.delete(key)
  }
  const view = tableOf(map)
  const draft = edit?.open(view) as TableDraft | undefined
  for (const [key, row] of own) draft?.follow(key, row)
  return (draft?.handle ?? view) as unknown as Table<K, V>
}

/**
 * Gives each table in a state a Map of its own. A store that wrote to the tables of `initialState`
 * would leave them pointing at its whole history, and share them with every other store.
 */
export function copyTables(state: unknown): unknown {
  if (!(state instanceof TableView)) return mapChildren(state, copyTables)
  const map = new Map(state.version.use())
  for (const [key, row] of map) if (isObject(row)) map.set(key, copyTables(row))
  return tableOf(map)
}
