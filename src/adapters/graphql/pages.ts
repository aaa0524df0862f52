import { GraphQLError } from 'graphql'
import { describe } from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import { compareKeys, type TableKey } from '../../state/surface.js'
import { casesOf, endOf, spellingsIn } from './addresses.js'
import {
  compileWhere,
  keysNamedBy,
  overlapOf,
  type Span,
  spanOf,
  type Where,
} from './conditions.js'
import type { Listing } from './listings.js'
import {
  countMisfit,
  countRows,
  countScanned,
  type Limits,
  pageSizeOf,
  type Reading,
} from './reading.js'
import { findKeyProblem, type Row } from './rows.js'

export interface PageArguments {
  where?: Where | null
  first?: number | null
  after?: string | null
  last?: number | null
  before?: string | null
  reverse?: boolean | null
}

type Match = { key: TableKey; row: Row }

/** In key order. A cursor is a key, so it still holds after its row has gone in a reorg. */
export function findPage(listing: Listing, args: PageArguments, limits: Limits): object {
  const { scope, type, table, isNested } = listing
  const { first = null, last = null, after, before } = args
  if (first !== null && last !== null) throw new GraphQLError('give `first` or `last`, not both.')
  const isBackward = last !== null || (first === null && Boolean(before) && !after)
  const size = pageSizeOf(first ?? last, limits, isBackward)

  // The walk goes from the cursor `start` towards the cursor `stop`.
  const [start, stop] = (isBackward ? [before, after] : [after, before]).map((cursor) =>
    cursor ? keyIn(cursor) : undefined,
  )
  const isDown = isBackward !== Boolean(args.reverse)
  const walk = createWalk(listing, args.where ?? {})
  const hasRowFrom = (key: TableKey | undefined, isDownward: boolean): boolean =>
    key !== undefined && !walk(key, undefined, isDownward).next().done

  /** Works out a part of the page when it is asked for, and once however many aliases ask. */
  function lazy<T>(find: () => T): () => T {
    let found: T | undefined
    return () => (found ??= isNested ? countingErrors(scope.reading, find) : find())
  }
  const page = lazy(() => {
    const matches: Match[] = []
    let hasMore = false
    for (const match of walk(start, stop, isDown)) {
      if (match.key === start || match.key === stop) continue
      const problem = listing.keysAreIds && findKeyProblem(type, match.key)
      if (problem) throw new GraphQLError(problem)
      hasMore = matches.length >= size
      if (hasMore) break
      matches.push(match)
    }
    countRows(scope.reading, matches.length)
    return { matches: isBackward ? matches.reverse() : matches, hasMore }
  })
  const hasRowAhead = lazy(() => page().hasMore || hasRowFrom(stop, isDown))
  const hasRowBehind = lazy(() => hasRowFrom(start, !isDown))
  const totalCount = lazy(() => {
    if (!listing.prefixes && Object.keys(args.where ?? {}).length === 0) return table.size
    let count = 0
    for (const _ of walk(undefined, undefined, false)) count++
    return count
  })

  // So that a subscription past a limit is refused before it opens.
  if (!isNested) page()
  return {
    nodes: () => page().matches.map(({ row }) => row),
    totalCount,
    pageInfo: {
      scope,
      startCursor: () => cursorOf(page().matches[0]) ?? before,
      endCursor: () => cursorOf(page().matches.at(-1)) ?? after,
      hasNextPage: isBackward ? hasRowBehind : hasRowAhead,
      hasPreviousPage: isBackward ? hasRowAhead : hasRowBehind,
    },
  }
}

/** A nested page can fail in every row, and each error costs a stack trace. */
export function countingErrors<T>(reading: Reading, find: () => T): T {
  if (reading.refusal) throw reading.refusal
  try {
    return find()
  } catch (error) {
    if (!reading.refusal) countMisfit(reading, messageOf(error))
    throw error
  }
}

/** A walk gives the rows that meet `where`, from one key to another, with both included. */
function createWalk(listing: Listing, where: Where) {
  const { scope, table, prefixes, isNested } = listing
  const count = (): void => void (isNested && countScanned(scope.reading, 1))
  const passes = compileWhere(where, listing.type)
  const spans = spansFor(listing, where, count)

  return function* (
    start: TableKey | undefined,
    stop: TableKey | undefined,
    reverse: boolean,
  ): Generator<Match> {
    const between = reverse ? { from: stop, to: start } : { from: start, to: stop }
    for (const span of reverse ? [...spans].reverse() : spans) {
      count()
      for (const [key, value] of table.range({ ...overlapOf(span, between), reverse })) {
        count()
        if (prefixes && !prefixes.some((prefix) => String(key).startsWith(prefix))) continue
        const row = listing.rowAt(key, value)
        if (passes(row)) yield { key, row }
      }
    }
  }
}

/** The parts of the table that can hold a match, in key order. */
function spansFor(listing: Listing, where: Where, count: () => void): Span[] {
  const { table, type, prefixes } = listing
  const condition = (where.id && canSeekIds(listing) && where.id) || {}
  const bounds = spanOf(condition)
  const named = keysNamedBy(condition)?.flatMap((key): TableKey[] => {
    count()
    return type.keyType === 'Address' ? spellingsIn(table, casesOf(key as string), count) : [key]
  })
  if (named) return [...new Set(named)].sort(compareKeys).map((key) => ({ from: key, to: key }))
  if (!prefixes) return [bounds]
  return prefixes.map((prefix) => overlapOf(bounds, { from: prefix, to: endOf(prefix) }))
}

/** With the wrong type for `id`, a seek would find nothing, where a scan meets a key and says so. */
function canSeekIds({ table, type, keysAreIds }: Listing): boolean {
  if (!keysAreIds) return false
  return [false, true].some((reverse) => {
    const [edge] = table.range({ reverse })
    return edge !== undefined && !findKeyProblem(type, edge[0])
  })
}

const cursorOf = (match: Match | undefined): string | undefined =>
  match && `${typeof match.key}:${match.key}`

function keyIn(cursor: string): TableKey {
  const text = cursor.slice(cursor.indexOf(':') + 1)
  if (cursor.startsWith('string:')) return text
  if (cursor.startsWith('number:') && !Number.isNaN(Number(text))) return Number(text)
  if (/^bigint:-?\d{1,1234}$/.test(cursor)) return BigInt(text)
  throw new GraphQLError(
    `${describe(cursor)} is no cursor. Give \`after\` the \`endCursor\` of a page, or \`before\` its \`startCursor\`.`,
  )
}
