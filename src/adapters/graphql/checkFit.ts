// A field does not fit if no row of a sample could be served with it. One odd row proves nothing:
// a table may hold rows of several kinds, and a query reports that row's error.

import {
  type GraphQLObjectType,
  type GraphQLOutputType,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql'
import { describe, isObject } from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import { isKey, type TableKey, TableView } from '../../state/surface.js'
import { listField, valueFor } from './listings.js'
import type { PageField } from './pageFields.js'
import { startReading } from './reading.js'
import {
  fieldOf,
  findKeyProblem,
  itemsOf,
  leafOf,
  lookUp,
  type Row,
  type Scope,
  valueAt,
} from './rows.js'
import type { Definitions } from './typeDefs.js'

const SAMPLED_ROWS = 100
/** From each end of the table, before a field is blamed. */
const ROWS_TO_CONFIRM = 1000
/** Of each list or page in a row. */
const SAMPLED_ITEMS = 10
/** Rows can nest without end. */
const OBJECTS_PER_ROW = 100

function* take<T>(items: Iterable<T>, count: number): Generator<T> {
  let left = count
  for (const item of items) {
    yield item
    if (--left === 0) return
  }
}

export interface Misfit {
  /** Of the table where it was met. */
  readonly path: readonly string[]
  readonly problem: string
  /** `@rows` asks for our resolver. Any other field may yet get one of the user's. */
  readonly hasRows: boolean
}

/** The fields that do not fit, of the tables' types and of the types inside them. */
export function findMisfits({ schema, pageFields, values }: Definitions, base: Scope): Misfit[] {
  /** For each `Type.field`, its first misfit, or null once some row fits. */
  const verdicts = new Map<string, Misfit | null>()
  /** The table being sampled. */
  let path: readonly string[] | undefined
  const typeNamed = (name: string) => schema.getType(name) as GraphQLObjectType
  let objectsLeft = 0

  function visit(owner: GraphQLObjectType, row: Row): void {
    if (objectsLeft-- <= 0) return
    for (const { name, type, args, astNode } of Object.values(owner.getFields())) {
      const label = `${owner.name}.${name}`
      const pageField = pageFields.get(label)
      // Only a resolver of the user's can give arguments a meaning.
      if (!pageField && args.length > 0) continue
      const problem = pageField
        ? checkPage(row, pageField, type)
        : checkValue(row.scope, fieldOf(row, name), type)
      if (!problem) verdicts.set(label, null)
      else if (path && !verdicts.has(label))
        verdicts.set(label, {
          path,
          hasRows: astNode?.directives?.some((each) => each.name.value === 'rows') ?? false,
          problem: `${label} is ${type}, but ${problem}. No sampled row of ${path.join('.')} fits this field.`,
        })
    }
  }

  const checkAbsent = (type: GraphQLOutputType): string | undefined =>
    isNonNullType(type) ? 'a row has no value for it' : undefined

  function checkValue(scope: Scope, value: unknown, full: GraphQLOutputType): string | undefined {
    if (value === undefined) return checkAbsent(full)
    // The reducer knows this field, and may fill it later.
    if (value === null) return undefined
    const type = getNullableType(full)
    const misfit = `a row has ${describe(value)}`
    if (isListType(type)) {
      if (!isObject(value) || !(Symbol.iterator in value)) return misfit
      const items = [...take(itemsOf(value), SAMPLED_ITEMS)]
      const problems = items.map((item) => checkValue(scope, item, type.ofType))
      return problems.every(Boolean) ? problems[0] : undefined
    }
    if (isObjectType(type)) {
      const home = scope.tables.get(type.name)
      if (!home) return void visit(type, { scope, value })
      if (!isKey(value)) return undefined
      // A row that is missing may still come, unless no row can have this key.
      const isLost = findKeyProblem(home, value) && !lookUp(scope, home, value)
      return isLost && isNonNullType(full) ? `${misfit}, which is no ${home.keyType}` : undefined
    }
    try {
      if (isLeafType(type) && type.name !== 'JSON') type.serialize(leafOf(value, type.name))
      return undefined
    } catch {
      return misfit
    }
  }

  function checkPage(row: Row, field: PageField, type: GraphQLOutputType): string | undefined {
    // Each has limits of its own, and a list too long for them is no misfit.
    const scope = { ...base, reading: startReading(base.reading.copy) }
    try {
      const { path = [] } = field
      // An owner may have no entry yet, but an entry that it has must lead on to the rows.
      const entry = path.slice(0, path.map((part) => typeof part).lastIndexOf('object') + 1)
      if (
        entry.length > 0 &&
        valueFor(row, entry) !== undefined &&
        valueFor(row, path) === undefined
      )
        return `its entry has no ${describe(path.slice(entry.length).join('.'))}`
      const listing = listField({ ...row, scope }, field)
      if (!listing) return checkAbsent(type)
      const home = scope.tables.get(field.type.name)
      for (const [key, value] of take(listing.table, SAMPLED_ITEMS)) {
        const problem = listing.keysAreIds && findKeyProblem(field.type, key)
        if (problem) return problem.slice(0, -1)
        // The rows of a type's own table are sampled there.
        if (!home || (isObject(value) && listing.table !== valueAt(scope.state, home.path)))
          visit(typeNamed(field.type.name), listing.rowAt(key, value))
      }
      return undefined
    } catch (error) {
      return scope.reading.refusal ? undefined : messageOf(error).slice(0, -1)
    }
  }

  const misfits = (): Misfit[] => [...verdicts.values()].flatMap((misfit) => misfit ?? [])

  /** Says whether a misfit is left in this table. */
  function sample(type: string, rows: Iterable<[TableKey, unknown]>, count: number): boolean {
    // Copied first, since reading a row may change which version the table's Map holds.
    for (const [key, value] of [...take(rows, count)]) {
      objectsLeft = OBJECTS_PER_ROW
      visit(typeNamed(type), { scope: base, key, value })
    }
    return misfits().some((misfit) => misfit.path === path)
  }

  // A value of `@state` is never blamed, but it can show that a type which rows share does fit.
  for (const { name, type } of Object.values(typeNamed('Query').getFields())) {
    const at = values.get(name)
    objectsLeft = OBJECTS_PER_ROW
    if (at) checkValue(base, valueAt(base.state, at), type)
  }
  for (const type of base.tables.values()) {
    path = type.path
    const table = valueAt(base.state, path)
    // The Map comes first, so a type that fits does not have the keys sorted.
    if (!(table instanceof TableView) || !sample(type.name, table.version.use(), SAMPLED_ROWS))
      continue
    if (sample(type.name, table.range({ reverse: true }), ROWS_TO_CONFIRM))
      sample(type.name, table.range(), ROWS_TO_CONFIRM)
  }
  return misfits()
}
