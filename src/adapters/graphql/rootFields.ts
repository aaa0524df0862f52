import type { GraphQLResolveInfo } from 'graphql'
import type { Patch, TableKey } from '../../state/surface.js'
import { listTable, listValue } from './listings.js'
import { findPage, type PageArguments } from './pages.js'
import { countRows, type Limits, pageSizeOf } from './reading.js'
import { findRow, present, type Scope, valueAt } from './rows.js'
import type { Definitions } from './typeDefs.js'

export interface RootArguments extends PageArguments {
  confirmations?: number | null
  id: TableKey
  path: readonly string[]
}

export type RootResolver = (scope: Scope, args: RootArguments, info: GraphQLResolveInfo) => unknown

/** What each field of Query gives. Subscription has the same ones. */
export function rootFieldsOf(
  { tables, values, pageFields }: Definitions,
  limits: Limits,
): Map<string, RootResolver> {
  const fields = new Map<string, RootResolver>()
  const stepCount = ({ reading }: Scope, { confirmations }: RootArguments): number =>
    Math.max(0, reading.copy.steps.length - Math.max(0, (confirmations ?? 1) - 1))

  fields.set('head', (scope, args) => {
    const { steps, finalBlock } = scope.reading.copy
    return steps[stepCount(scope, args) - 1]?.block ?? finalBlock
  })

  fields.set('why', (scope, args) => {
    const size = pageSizeOf(args.first, limits)
    // The path comes as text, whatever its keys are.
    const overlaps = ({ path }: Patch): boolean =>
      path.every(
        (key, index) => index >= args.path.length || isSameKey(String(key), args.path[index]),
      )
    let patches: Patch[] = []
    for (let index = stepCount(scope, args) - 1; index >= 0 && patches.length < size; index--) {
      const written = scope.reading.copy.steps[index]?.writes.getPatches() ?? []
      patches = patches.concat(written.filter(overlaps).reverse()).slice(0, size)
    }
    countRows(scope.reading, patches.length)
    return patches.map((patch) => ({ ...patch, path: patch.path.map(String), scope }))
  })

  for (const [name, path] of values) {
    const pageField = pageFields.get(`Query.${name}`)
    fields.set(name, (scope, args, info) => {
      const value = valueAt(scope.state, path)
      if (!pageField) return present(scope, value, info.returnType)
      const listing = listValue(scope, pageField.type, value)
      return listing && findPage(listing, args, limits)
    })
  }
  for (const type of tables.values()) {
    fields.set(type.singular, (scope, { id }) => findRow(scope, type, id))
    fields.set(type.plural, (scope, args) => findPage(listTable(scope, type), args, limits))
  }
  return fields
}

const isSameKey = (key: string, asked: string | undefined): boolean =>
  key === asked || (/^0x[\da-f]{40}$/i.test(key) && key.toLowerCase() === asked?.toLowerCase())
