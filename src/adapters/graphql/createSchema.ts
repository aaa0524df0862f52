import {
  assertValidSchema,
  type DocumentNode,
  GraphQLError,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
} from 'graphql'
import { check, checkOptions, isCount } from '../../core/checks.js'
import { messageOf, UsageError } from '../../core/errors.js'
import { internalsOf, type RootState, type Store } from '../../store/surface.js'
import { copyWindow, stateIn } from '../../views/surface.js'
import { checkState } from './checkState.js'
import { listField } from './listings.js'
import { liveReadings } from './live.js'
import type { SchemaOptions } from './options.js'
import { countingErrors, findPage, type PageArguments } from './pages.js'
import { admitRootField, countContents, type Reading, startReading } from './reading.js'
import { type RootArguments, type RootResolver, rootFieldsOf } from './rootFields.js'
import { fieldOf, present, type Row, type Scope } from './rows.js'
import { implementScalars } from './scalars.js'
import { type Definitions, readTypeDefs } from './typeDefs.js'

/**
 * Makes a graphql-js schema that reads a store. Each query is also a live subscription.
 *
 * @example
 * createSchema(store, { typeDefs: 'type Balance @table(path: ["token", "balances"]) { id: ID! value: BigInt! }' })
 */
export function createSchema(store: Store, options: SchemaOptions = {}): GraphQLSchema {
  const internals = internalsOf(store)
  const { undoWindow, settings } = internals
  checkOptions('createSchema', options, ['typeDefs', 'maxPageSize', 'maxDepth'])
  const { typeDefs = '', maxPageSize = 1000, maxDepth = 8 } = options
  const limits = { maxPageSize, maxDepth }
  for (const [name, limit] of Object.entries(limits))
    check(isCount(limit) && limit > 0, name, 'a whole number, 1 or more', limit)
  const definitions = define(typeDefs as string | DocumentNode)
  const { schema, tables, ownTypes, pageFields, hasAddress } = definitions
  implementScalars(schema, hasAddress)
  checkState(definitions, internals)
  const fieldsOf = (type: string): Record<string, GraphQLField<never, unknown>> =>
    (schema.getType(type) as GraphQLObjectType).getFields()

  // graphql-js makes the variables anew for each execution, so they can stand for it.
  const readings = new WeakMap<object, Reading>()
  function readingOf({ variableValues }: GraphQLResolveInfo): Reading {
    const reading = readings.get(variableValues) ?? startReading(copyWindow(undoWindow))
    readings.set(variableValues, reading)
    return reading
  }

  function stateFor({ copy }: Reading, { confirmations }: RootArguments): RootState {
    try {
      return stateIn(copy, settings.finality, { confirmations: confirmations ?? 1 })
    } catch (error) {
      // Servers hide any other kind of error from their clients.
      throw new GraphQLError(messageOf(error))
    }
  }

  const resolverOf =
    (resolve: RootResolver) =>
    (reading: Reading, args: RootArguments, info: GraphQLResolveInfo) => {
      admitRootField(reading, info, limits)
      return resolve({ reading, tables, state: stateFor(reading, args) }, args, info)
    }

  for (const [name, rootField] of rootFieldsOf(definitions, limits)) {
    const resolve = resolverOf(rootField)
    const [query, subscription] = ['Query', 'Subscription'].map((type) => fieldsOf(type)[name]) as [
      GraphQLField<never, unknown>,
      GraphQLField<never, unknown>,
    ]
    query.resolve = (_root, args, _context, info) => resolve(readingOf(info), args, info)
    // Apollo's SchemaLink only executes a subscription, which then gives one result.
    subscription.resolve = (reading, args, _context, info) =>
      resolve(reading ?? readingOf(info), args, info)
    subscription.subscribe = (_root, args, context, info) => {
      // What is past a limit is refused, and not kept open. Not `readingOf`: these variables last as
      // long as the subscription, and an old state keeps every later write to its tables alive.
      resolve(startReading(copyWindow(undoWindow)), args, info)
      return liveReadings(internals, info, Object(context))
    }
  }
  for (const type of ownTypes) {
    for (const field of Object.values(fieldsOf(type))) {
      const pageField = pageFields.get(`${type}.${field.name}`)
      field.resolve = (row: Row, args: PageArguments) => {
        if (!pageField) return present(row.scope, fieldOf(row, field.name), field.type)
        const page = countingErrors(row.scope.reading, () => {
          const listing = listField(row, pageField)
          return listing && findPage(listing, args, limits)
        })
        return page ?? present(row.scope, null, field.type)
      }
    }
  }
  // Field by field, since aliases can ask for a large one many times.
  for (const field of ['Patch', 'PageInfo'].flatMap((type) => Object.values(fieldsOf(type)))) {
    field.resolve = (owner: { scope: Scope; [name: string]: unknown }) => {
      const held = owner[field.name]
      const value = typeof held === 'function' ? held() : held
      countContents(owner.scope.reading, value)
      return value
    }
  }
  return schema
}

function define(typeDefs: string | DocumentNode): Definitions {
  const isTypeDefs = typeof typeDefs === 'string' || Array.isArray(typeDefs?.definitions)
  check(isTypeDefs, 'typeDefs', 'GraphQL type definitions, as text or a document', typeDefs)
  try {
    const definitions = readTypeDefs(typeDefs)
    assertValidSchema(definitions.schema)
    return definitions
  } catch (cause) {
    if (cause instanceof UsageError) throw cause
    const line = (cause as GraphQLError).locations?.[0]?.line
    throw new UsageError(
      `\`typeDefs\` cannot be used${line ? `, at line ${line}` : ''}: ${messageOf(cause)}`,
      { cause },
    )
  }
}
