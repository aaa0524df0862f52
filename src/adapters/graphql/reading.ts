import {
  type FieldNode,
  GraphQLError,
  type GraphQLResolveInfo,
  Kind,
  print,
  type SelectionSetNode,
} from 'graphql'
import { isBytes, isObject } from '../../core/checks.js'
import { TableView } from '../../state/surface.js'
import type { WindowCopy } from '../../views/surface.js'

export interface Limits {
  readonly maxPageSize: number
  readonly maxDepth: number
}

/** Pages within pages multiply, so the limits on each are not enough. */
const MAX_ROWS = 100_000
/** Rows times fields, since aliases can ask for a field any number of times. */
export const MAX_VALUES = 500_000
/** A nested page may pass over a whole table, and there is such a page in every row. */
const MAX_SCANNED = 1_000_000
/** Each may read a whole table. */
const MAX_ROOT_FIELDS = 100
/** Aliases can ask for a long text many times, too. */
export const MAX_TEXT_LENGTH = 33_554_432
/** Aliases and nested arguments come again in every row. So many characters count as one more field. */
const CHARACTERS_PER_FIELD = 32
/** Each becomes an error with a stack trace. */
const MAX_MISFITS = 1000

/** One query, or one event of a subscription: the moment that it reads, and what it has used up. */
export interface Reading {
  readonly copy: WindowCopy
  rows: number
  scanned: number
  rootFields: number
  /** Of the largest root field. */
  fields: number
  text: number
  misfits: number
  /** Set once it is past a limit. */
  refusal?: GraphQLError
}

type Size = { depth: number; fields: number }

export const startReading = (copy: WindowCopy): Reading => ({
  copy,
  rows: 0,
  scanned: 0,
  rootFields: 0,
  fields: 0,
  text: 0,
  misfits: 0,
})

/** A query as a whole is past a limit. */
export class Refusal extends GraphQLError {}

function refuse(reading: Reading, problem: string): never {
  if (reading.refusal) throw reading.refusal
  // graphql-js goes on after an error, and would wrap it anew for each later field, unless it has a path.
  reading.refusal = new Refusal(problem, { path: [] })
  throw new Refusal(problem)
}

export function countRows(reading: Reading, rows: number): void {
  if (reading.refusal) throw reading.refusal
  reading.rows += rows
  if (reading.rows > MAX_ROWS)
    refuse(reading, `a query gives at most ${MAX_ROWS} rows and list items. Ask for smaller pages.`)
  // A root field that reads no row still has its fields.
  if (Math.max(reading.rows, reading.rootFields) * reading.fields > MAX_VALUES)
    refuse(
      reading,
      `rows times fields are at most ${MAX_VALUES} in a query. Ask for fewer of either.`,
    )
}

export function countScanned(reading: Reading, rows: number): void {
  reading.scanned += rows
  if (reading.scanned > MAX_SCANNED)
    refuse(
      reading,
      `the nested pages of a query read at most ${MAX_SCANNED} rows. Ask for fewer pages, or narrow them by \`id\`.`,
    )
}

export function countText(reading: Reading, value: unknown): void {
  if (typeof value === 'string') reading.text += value.length
  else if (typeof value === 'bigint') reading.text += String(value).length
  else if (isBytes(value)) reading.text += 2 * value.length
  if (reading.text > MAX_TEXT_LENGTH)
    refuse(reading, `a query gives at most ${MAX_TEXT_LENGTH} characters. Ask for less.`)
}

export function countMisfit(reading: Reading, problem: string): void {
  if (++reading.misfits > MAX_MISFITS)
    refuse(reading, `over ${MAX_MISFITS} values do not fit their types. The last: ${problem}`)
}

/** Counts all that a value holds, before it goes out whole as JSON. */
export function countContents(reading: Reading, value: unknown): void {
  countText(reading, value)
  if (!isObject(value) || isBytes(value)) return
  const isKeyed = value instanceof TableView || value instanceof Map || value instanceof Set
  const children = isKeyed ? value : Object.values(value)
  countRows(reading, Array.isArray(children) ? children.length : children.size)
  if (!Array.isArray(value) && !(value instanceof Set))
    for (const key of isKeyed ? value.keys() : Object.keys(value)) countText(reading, key)
  for (const child of children.values()) countContents(reading, child)
}

export function pageSizeOf(
  wanted: number | null | undefined,
  { maxPageSize }: Limits,
  isBackward = false,
): number {
  const size = wanted ?? Math.min(100, maxPageSize)
  if (size >= 0 && size <= maxPageSize) return size
  const [name, cursor] = isBackward ? ['last', 'before'] : ['first', 'after']
  throw new GraphQLError(
    `\`${name}\` must be from 0 to ${maxPageSize}, but got ${size}. Page with \`${cursor}\`.`,
  )
}

/** Every root field may spread the same fragment. */
const argumentLengths = new WeakMap<FieldNode, number>()

function argumentsLength(node: FieldNode): number {
  const length = argumentLengths.get(node) ?? (node.arguments ?? []).map(print).join('').length
  argumentLengths.set(node, length)
  return length
}

/** The root resolvers check this, so that the limits hold on any server. */
export function admitRootField(
  reading: Reading,
  info: GraphQLResolveInfo,
  { maxDepth }: Limits,
): void {
  if (++reading.rootFields > MAX_ROOT_FIELDS)
    refuse(reading, `a query has at most ${MAX_ROOT_FIELDS} root fields. Split it.`)

  const fragments = new Map<string, Size>()
  const repeatedLength = (node: FieldNode): number =>
    (node.alias?.value.length ?? 0) + (info.fieldNodes.includes(node) ? 0 : argumentsLength(node))
  function measure(set: SelectionSetNode | undefined): Size {
    const size = { depth: 0, fields: 0 }
    for (const node of set?.selections ?? []) {
      const inner =
        node.kind === Kind.FRAGMENT_SPREAD
          ? measureFragment(node.name.value)
          : measure(node.selectionSet)
      const own = node.kind === Kind.FIELD ? 1 : 0
      size.depth = Math.max(size.depth, inner.depth + own)
      const repeated = node.kind === Kind.FIELD ? repeatedLength(node) : 0
      size.fields += inner.fields + own + Math.floor(repeated / CHARACTERS_PER_FIELD)
    }
    return size
  }
  function measureFragment(name: string): Size {
    if (!fragments.has(name)) {
      // What a fragment that spreads itself finds.
      fragments.set(name, { depth: Infinity, fields: 0 })
      fragments.set(name, measure(info.fragments[name]?.selectionSet))
    }
    return fragments.get(name) as Size
  }

  const { depth, fields } = measure({ kind: Kind.SELECTION_SET, selections: info.fieldNodes })
  if (depth > maxDepth)
    throw new GraphQLError(
      `a query nests at most ${maxDepth} fields deep, but this has ${depth}. Flatten it.`,
    )
  reading.fields = Math.max(reading.fields, fields)
  countRows(reading, 0)
}
