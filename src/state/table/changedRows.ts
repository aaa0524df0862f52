import type { TableView } from './TableView.js'
import type { TableKey } from './types.js'

/**
 * What each row that differs held before and holds after, either of which may be `ABSENT`. It costs
 * the writes between the two. Undefined if they are not versions of one table.
 */
export function changedRows(
  before: TableView,
  after: TableView,
): Map<TableKey, [before: unknown, after: unknown]> | undefined {
  const writes = after.version.writesSince(before.version)
  if (!writes) return undefined
  const rows = new Map<TableKey, [unknown, unknown]>()
  for (const [key, old, value] of writes) {
    const known = rows.get(key)
    if (known) known[1] = value
    else rows.set(key, [old, value])
  }
  for (const [key, [old, value]] of rows) if (Object.is(old, value)) rows.delete(key)
  return rows
}
