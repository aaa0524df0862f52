import { hashText } from '../../core/hashText.js'
import { COLUMNS, type ColumnType } from './columnTypes.js'
import type { Query } from './connect.js'
import { quote, type SqlTable } from './mapping.js'

type Index = readonly string[]
type Shape = [columns: [name: string, type: ColumnType][], indexes: readonly Index[]]

export const shapeOf = ({ columns, indexes = [] }: SqlTable): string =>
  JSON.stringify([Object.entries(columns), indexes])

/** Empties a table and alters it, or makes it. Dropping it would lose its grants, and fail on a view. */
export async function reshape(
  query: Query,
  [schema, name]: readonly [string, string],
  from: string | undefined,
  to: string,
): Promise<void> {
  const target = `${quote(schema)}.${quote(name)}`
  const [oldColumns, oldIndexes] = JSON.parse(from ?? '[[],[]]') as Shape
  const [columns, indexes] = JSON.parse(to) as Shape
  const notIn = <T>(list: readonly T[], others: readonly T[]): T[] =>
    list.filter((item) => !others.some((other) => JSON.stringify(other) === JSON.stringify(item)))
  // Named, so that ours can be told from those that someone adds by hand.
  const nameOf = (index: Index): string =>
    quote(`_${hashText(JSON.stringify([name, index])).slice(2, 22)}`)

  // The name that Postgres would give it, like sales_pkey, may be another table's.
  const key = `_key text COLLATE "C" CONSTRAINT ${nameOf(['_key'])} PRIMARY KEY`
  await query(from ? `DELETE FROM ${target}` : `CREATE TABLE ${target} (${key})`)
  for (const index of notIn(oldIndexes, indexes))
    await query(`DROP INDEX IF EXISTS ${quote(schema)}.${nameOf(index)}`)
  for (const [column] of notIn(oldColumns, columns))
    await query(`ALTER TABLE ${target} DROP COLUMN IF EXISTS ${quote(column)}`)
  for (const [column, type] of notIn(columns, oldColumns))
    await query(`ALTER TABLE ${target} ADD COLUMN ${quote(column)} ${COLUMNS[type].sql}`)
  for (const index of indexes) {
    // Unlike a B-tree, it takes text of any length, and a stranger may log some.
    const isText = index.length === 1 && new Map(columns).get(index[0] as string) === 'text'
    await query(
      `CREATE INDEX IF NOT EXISTS ${nameOf(index)} ON ${target} ${isText ? 'USING spgist' : ''} (${index.map(quote)})`,
    )
  }
}
