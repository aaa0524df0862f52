import { compareKeys, type TableKey } from '../../state/surface.js'
import { comparable, fieldOf, type Row } from './rows.js'
import type { RowType } from './rowTypes.js'

type Bound = TableKey | null | undefined

export type Condition = Partial<Record<'eq' | 'ne' | 'gt' | 'gte' | 'lt' | 'lte', Bound>> & {
  in?: readonly TableKey[] | null
}

export type Where = Record<string, Condition | null>

/** Both ends are included. */
export interface Span {
  readonly from?: TableKey | undefined
  readonly to?: TableKey | undefined
}

/** The keys that all of these spans have. */
export function overlapOf(...spans: Span[]): Span {
  const sorted = (end: keyof Span): TableKey[] =>
    spans.flatMap((span) => span[end] ?? []).sort(compareKeys)
  return { from: sorted('from').at(-1), to: sorted('to')[0] }
}

/** No key outside this span meets the condition. */
export const spanOf = ({ gt, gte, lt, lte }: Condition): Span =>
  overlapOf(
    { from: gt ?? undefined, to: lt ?? undefined },
    { from: gte ?? undefined, to: lte ?? undefined },
  )

/** The only keys that can meet the condition, if it names any. */
export function keysNamedBy({ eq, in: list }: Condition): readonly TableKey[] | undefined {
  if (eq === undefined) return list ?? undefined
  return eq === null ? [] : [eq]
}

export function compileWhere(where: Where, { addressFields }: RowType): (row: Row) => boolean {
  const tests = Object.entries(where).map(([name, condition]) => {
    const passes = compile(condition ?? {})
    const ignoresCase = addressFields.has(name)
    return (row: Row) => {
      const value = comparable(fieldOf(row, name))
      return passes(ignoresCase && typeof value === 'string' ? value.toLowerCase() : value)
    }
  })
  return (row) => tests.every((passes) => passes(row))
}

/** As text, so that a number in the state equals the BigInt in a filter. */
const textOf = (value: unknown): string | null =>
  value === undefined || value === null ? null : String(value)

/** A list in a variable comes again for the nested page of every row. */
const textsOfLists = new WeakMap<object, Set<string | null>>()

function textsOf(list: readonly TableKey[]): Set<string | null> {
  const texts = textsOfLists.get(list) ?? new Set([...new Set(list)].map(textOf))
  textsOfLists.set(list, texts)
  return texts
}

function compile({ in: list, eq, ne, gt, gte, lt, lte }: Condition): (value: unknown) => boolean {
  const allowed = list && textsOf(list)
  const [wanted, unwanted] = [eq, ne].map(textOf)
  return (value) => {
    const text = textOf(value)
    const holds = (bound: Bound, test: (a: TableKey, b: TableKey) => boolean): boolean =>
      bound === undefined || bound === null || (text !== null && test(value as TableKey, bound))
    return (
      (eq === undefined || text === wanted) &&
      (ne === undefined || text !== unwanted) &&
      (!allowed || allowed.has(text)) &&
      holds(gt, (a, b) => a > b) &&
      holds(gte, (a, b) => a >= b) &&
      holds(lt, (a, b) => a < b) &&
      holds(lte, (a, b) => a <= b)
    )
  }
}
