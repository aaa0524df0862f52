import { check, checkOptions } from '../../core/checks.js'
import { compareKeys, type SortedKeys, walkKeys } from './SortedKeys.js'
import type { RangeOptions, TableKey } from './types.js'

export function checkKey(key: unknown, name = "a table's key"): void {
  const isKey =
    typeof key === 'string' ||
    typeof key === 'bigint' ||
    (typeof key === 'number' && !Number.isNaN(key))
  check(isKey, name, 'a string, a number or a bigint', key)
}

export function checkRange(options: RangeOptions<TableKey>): void {
  checkOptions('range', options, ['from', 'to', 'reverse'])
  const { from, to, reverse = false } = options
  if (from !== undefined) checkKey(from, "range's from")
  if (to !== undefined) checkKey(to, "range's to")
  check(typeof reverse === 'boolean', "range's reverse", 'true or false', reverse)
}

export function* keysInRange(
  sorted: SortedKeys,
  { from, to, reverse = false }: RangeOptions<TableKey>,
): Generator<TableKey> {
  const [start, end] = reverse ? [to, from] : [from, to]
  for (const key of walkKeys(sorted, start, reverse)) {
    if (end !== undefined && compareKeys(key, end) === (reverse ? -1 : 1)) return
    yield key
  }
}
