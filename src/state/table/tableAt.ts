import { describe } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { childAt } from './containers.js'
import { TableView } from './TableView.js'
import type { TableKey } from './types.js'

/** The table that a user's path names. Undefined only if a later version of its reducer may add it. */
export function tableAt(
  state: object,
  path: readonly TableKey[],
  owner: string,
): TableView | undefined {
  const found = path.reduce<unknown>(childAt, state)
  if (found instanceof TableView) return found
  if (found === undefined && childAt(childAt(state, path[0]), 'version')) return undefined
  throw new UsageError(
    `${owner} has the path [${path.map(describe).join(', ')}], where the state has no table. Give the reducer's name, and the keys down to the table.`,
  )
}
