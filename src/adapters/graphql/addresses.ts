// Finds an address among a table's keys, in whatever case it was stored, without a scan.

import { keysInRange, type TableKey, TableView } from '../../state/surface.js'

/** One text twice: with its addresses in lower case, and in upper case. */
export type Cases = readonly [lower: string, upper: string]

export const isAddress = (value: unknown): value is string =>
  typeof value === 'string' && /^0x[\da-f]{40}$/i.test(value)

export const casesOf = (address: string): Cases => [
  address.toLowerCase(),
  `0x${address.slice(2).toUpperCase()}`,
]

/** The lowest text above all that start with this prefix. */
export const endOf = (prefix: string): string =>
  prefix.slice(0, -1) + String.fromCharCode(prefix.charCodeAt(prefix.length - 1) + 1)

/**
 * The spellings of a text that some key starts with, in key order. Each letter may be in either
 * case, so this tries both, and leaves a branch as soon as its keys agree or there are none.
 */
export function spellingsIn(
  table: TableView,
  [lower, upper]: Cases,
  onStep?: () => void,
): string[] {
  const sorted = table.version.sortedKeys()
  function startAtEdge(prefix: string, reverse: boolean): string | undefined {
    for (const key of keysInRange(sorted, { from: prefix, to: endOf(prefix), reverse }))
      if ((key as string).startsWith(prefix)) return (key as string).slice(0, lower.length)
    return undefined
  }
  const isSpelling = (text: string): boolean =>
    text.length === lower.length &&
    text.split('').every((char, at) => char === lower[at] || char === upper[at])

  function search(known: string): string[] {
    onStep?.()
    let prefix = known
    while (prefix.length < lower.length && lower[prefix.length] === upper[prefix.length])
      prefix += lower[prefix.length]
    const first = startAtEdge(prefix, false)
    if (first === undefined) return []
    if (first === startAtEdge(prefix, true)) return isSpelling(first) ? [first] : []
    return [upper, lower].flatMap((text) => search(prefix + text[prefix.length]))
  }
  return lower === '' ? [''] : search('')
}

/** The key under which a table has this address, if it does. Anything else is its own key. */
export function storedKeyOf(table: unknown, key: TableKey): TableKey {
  if (!isAddress(key) || !(table instanceof TableView)) return key
  const cases = casesOf(key)
  if (table.has(cases[0])) return cases[0]
  return spellingsIn(table, cases).find((spelling) => table.has(spelling)) ?? key
}
