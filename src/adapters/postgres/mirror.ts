import { describe, isObject, isThenable, mustBe } from '../../core/checks.js'
import { encode } from '../../core/codec.js'
import { messageOf } from '../../core/errors.js'
import { hashText } from '../../core/hashText.js'
import { StorageError } from '../../core/StorageError.js'
import {
  ABSENT,
  changedRows,
  childAt,
  isCollection,
  type TableKey,
  TableView,
  tableAt,
} from '../../state/surface.js'
import { COLUMNS } from './columnTypes.js'
import type { Query } from './connect.js'
import { defaultRow, quote, type SqlTable } from './mapping.js'
import { shapeOf } from './shape.js'

const ROWS_PER_STATEMENT = 5000
const SAMPLE = 1000
/** Goes up when some value is written in another way, so that tables are filled anew. */
const SPELLING = 2
/** An entry of a B-tree has about 2,700 bytes. */
const MAX_KEY_LENGTH = 500

type Row = readonly [key: TableKey, value: unknown]

/** One SQL table that follows one table of the state. */
export interface Mirror {
  readonly name: string
  /** When this changes the table is altered, and when `recipe` does it is filled anew. */
  readonly shape: string
  readonly recipe: string
  /** Writes some rows anew, and gives whether that changed any: `row` may depend on more than its text. */
  mendSample(query: Query, state: object): Promise<boolean>
  /** Reads the rows that differ at once, because the store may move on. Without `before`, that is all of them. */
  plan(before: object | undefined, after: object): (query: Query) => Promise<void>
}

export function createMirror(schema: string, name: string, table: SqlTable): Mirror {
  const { path, row = defaultRow } = table
  const target = `${quote(schema)}.${quote(name)}`
  const columns = Object.entries(table.columns).map(([column, type]) => ({
    column,
    quoted: quote(column),
    ...COLUMNS[type],
  }))
  // Without the alias, a table named "excluded" could not be told from the new row.
  const upsert = `INSERT INTO ${target} AS _old (_key, ${columns.map(({ quoted }) => quoted)})
    SELECT cells->>0, ${columns.map(({ sql }, index) => `(cells->>${index + 1})::${sql}`)}
    FROM jsonb_array_elements($1::text::jsonb) AS cells
    ON CONFLICT (_key) DO UPDATE SET ${columns.map(({ quoted }) => `${quoted} = EXCLUDED.${quoted}`)}`

  const tableIn = (state: object) => tableAt(state, path, `table ${describe(name)}`)

  function cellsOf([key, value]: Row): (string | null)[] {
    try {
      const fields = row(value as never, key as never)
      if (!isObject(fields) || isThenable(fields))
        throw new Error(mustBe('what `row` returns', 'an object, at once', fields))
      const cells = columns.map(({ column, write, expected }) => {
        const field = fieldOf(fields, column)
        const text = field === undefined || field === null ? null : write(field, column)
        if (text === undefined)
          throw new Error(mustBe(`column ${describe(column)}`, expected, field))
        return text
      })
      return [idOf(key), ...cells]
    } catch (cause) {
      throw new StorageError(
        'unstorable',
        `row ${describe(key)} does not fit table ${describe(name)}: ${messageOf(cause)}\nNothing of this save was written. Change the column's type, or \`row\`.`,
        { cause },
      )
    }
  }

  return {
    name,
    shape: shapeOf(table),
    recipe: encode([path, table.row ? hashText(String(table.row)) : null, SPELLING]),
    async mendSample(query, state) {
      const sample: Row[] = []
      for (const row of tableIn(state)?.version.use() ?? []) if (sample.push(row) === SAMPLE) break
      const [ours, wanted] = ['_old', 'EXCLUDED'].map((owner) =>
        columns.map(({ quoted }) => `${owner}.${quoted}`),
      )
      const statement = `${upsert} WHERE (${ours}) IS DISTINCT FROM (${wanted}) RETURNING 1`
      return (await query(statement, JSON.stringify(sample.map(cellsOf)))).length > 0
    },
    plan(before, after) {
      const [old, now] = [before && tableIn(before), tableIn(after)]
      if (before && old === now) return async () => {}
      const changed = old && now && changedRows(old, now)
      const rows: Row[] = changed
        ? [...changed].map(([key, [, value]]) => [key, value])
        : [...(now?.version.use() ?? [])]

      return async (query) => {
        // TRUNCATE would show a reader in an older transaction an empty table.
        if (!changed) await query(`DELETE FROM ${target}`)
        for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
          const batch = rows.slice(start, start + ROWS_PER_STATEMENT)
          const gone = batch.filter(([, value]) => value === ABSENT).map(([key]) => idOf(key))
          const written = batch.filter(([, value]) => value !== ABSENT).map(cellsOf)
          if (gone.length > 0)
            await query(
              `DELETE FROM ${target} WHERE _key = ANY (ARRAY(SELECT jsonb_array_elements_text($1::text::jsonb)))`,
              JSON.stringify(gone),
            )
          if (written.length > 0) await query(upsert, JSON.stringify(written))
        }
      }
    },
  }
}

/** An instance that `row` returns may have getters. What every object inherits is no field. */
function fieldOf(fields: Record<string, unknown>, column: string): unknown {
  const isInstance = !isCollection(fields) && !(fields instanceof TableView)
  return isInstance && !(column in Object.prototype) ? fields[column] : childAt(fields, column)
}

/** Tells 1, 1n and '1' apart, and two keys that differ only in what text cannot hold. */
function idOf(key: TableKey): string {
  const text =
    typeof key === 'string' ? JSON.stringify(key) : `${key}${typeof key === 'bigint' ? 'n' : ''}`
  return text.length > MAX_KEY_LENGTH ? `#${hashText(text)}` : text
}
