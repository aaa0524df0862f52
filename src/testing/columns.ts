// A state seen as tables: a list's items are its rows, and the keys inside them its columns.

import { isPlainObject } from '../core/checks.js'
import { childrenOf, isContainer, show, showPath } from './values.js'

const MAX_ROWS_SHOWN = 10

/** A snapshot without some columns. `id` is that key wherever it is, and `swaps.id` only in the rows of `swaps`. */
export function withoutColumns(
  value: unknown,
  ignored: readonly string[],
  path: readonly string[] = [],
): unknown {
  if (ignored.length === 0 || !isContainer(value)) return value
  const inside = (child: unknown): unknown => withoutColumns(child, ignored, path)
  if (Array.isArray(value)) return value.map(inside)
  if (value instanceof Set) return new Set([...value].map(inside))
  const isIgnored = (key: string): boolean =>
    ignored.some((name) => name === key || path.some((table) => name === `${table}.${key}`))
  const kept = [...childrenOf(value).values()]
    .filter(([key]) => !isIgnored(String(key)))
    .map(([key, child]) => [key, withoutColumns(child, ignored, [...path, String(key)])] as const)
  return value instanceof Map ? new Map(kept) : Object.fromEntries(kept)
}

/** The columns whose values differ between two states, as `ignore` takes them. None if rows are missing. */
export function differingColumns(one: unknown, other: unknown): string[] {
  const [ours, theirs] = [columnsOf(one), columnsOf(other)]
  const names = [...new Set([...ours.keys(), ...theirs.keys()])]
  if (names.some((name) => ours.get(name)?.length !== theirs.get(name)?.length)) return []
  return names.filter(
    (name) => name && String(ours.get(name)?.sort()) !== String(theirs.get(name)?.sort()),
  )
}

function columnsOf(state: unknown): Map<string, string[]> {
  const columns = new Map<string, string[]>()
  function visit(value: unknown, name: string, table: string): void {
    if (!isContainer(value)) {
      const column = columns.get(name) ?? []
      columns.set(name, column)
      column.push(show(value))
    } else if (isPlainObject(value)) {
      for (const [key, child] of Object.entries(value))
        visit(child, table ? `${table}.${key}` : key, isPlainObject(child) ? table : key)
    } else {
      for (const [, child] of childrenOf(value).values()) visit(child, name, table)
    }
  }
  visit(state, '', '')
  return columns
}

/** A row or a value that one side has and the other lacks. */
export interface RowDifference {
  /** Like `.swaps` or `.balances.bob`. */
  readonly at: string
  readonly side: 'actual' | 'expected'
  readonly row: string
}

/** The first few differences, with a list's rows matched by content and not by place. */
export function differingRows(actual: unknown, expected: unknown): RowDifference[] {
  const found: RowDifference[] = []
  function add(path: unknown[], side: RowDifference['side'], rows: readonly string[]): void {
    for (const row of rows.slice(0, MAX_ROWS_SHOWN / 2))
      found.push({ at: showPath(path), side, row })
  }

  function compare(ours: unknown, theirs: unknown, path: unknown[]): void {
    if (found.length >= MAX_ROWS_SHOWN || show(ours) === show(theirs)) return
    if (Array.isArray(ours) && Array.isArray(theirs)) {
      const [missing, extra] = [without(theirs, ours), without(ours, theirs)]
      const isReordered = missing.length + extra.length === 0
      add(path, 'expected', isReordered ? [show(theirs)] : missing)
      add(path, 'actual', isReordered ? [show(ours)] : extra)
    } else if (isContainer(ours) && isContainer(theirs)) {
      const [mine, wanted] = [childrenOf(ours), childrenOf(theirs)]
      for (const [label, [key, child]] of new Map([...wanted, ...mine])) {
        if (mine.has(label) && wanted.has(label))
          compare(child, wanted.get(label)?.[1], [...path, key])
        else add([...path, key], mine.has(label) ? 'actual' : 'expected', [show(child)])
      }
    } else {
      add(path, 'expected', [show(theirs)])
      add(path, 'actual', [show(ours)])
    }
  }
  compare(actual, expected, [])
  return found.slice(0, MAX_ROWS_SHOWN)
}

/** The rows that the other list lacks, or has fewer times. */
function without(rows: readonly unknown[], others: readonly unknown[]): string[] {
  const counts = new Map<string, number>()
  for (const text of others.map(show)) counts.set(text, (counts.get(text) ?? 0) + 1)
  return rows.map(show).filter((text) => {
    counts.set(text, (counts.get(text) ?? 0) - 1)
    return (counts.get(text) as number) < 0
  })
}
