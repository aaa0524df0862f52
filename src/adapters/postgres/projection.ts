import { describe } from '../../core/checks.js'
import { StorageError } from '../../core/StorageError.js'
import type { SavePoint } from '../../storage/surface.js'
import type { Query } from './connect.js'
import { quote } from './mapping.js'
import type { Mirror } from './mirror.js'
import { reshape } from './shape.js'

type Work = (query: Query) => Promise<void>
type Made = { name: string; shape: string; recipe: string }

/** Makes the work that takes `_head` and the mapped tables from one point to another, within a transaction. */
export function planMove(
  schema: string,
  mirrors: readonly Mirror[],
  from: SavePoint,
  to: SavePoint,
): Work {
  const fills = mirrors.map((mirror) => mirror.plan(from.state, to.state))
  return async (query) => {
    for (const fill of fills) await fill(query)
    if (from.head?.hash !== to.head?.hash) await writeHead(query, schema, to)
  }
}

/** The same from whatever is there. It leaves alone each table that is known to be right, unless `isAfresh`. */
export async function alignTables(
  query: Query,
  schema: string,
  mirrors: readonly Mirror[],
  point: SavePoint,
  isAfresh: boolean,
): Promise<void> {
  const catalogue = `${quote(schema)}._tables`
  const made = await query<Made>(`SELECT name, shape, recipe FROM ${catalogue}`)
  const [head] = await query<{ hash: string }>(`SELECT hash FROM ${quote(schema)}._head`)
  const isInStep = !isAfresh && head?.hash === point.head?.hash

  for (const mirror of mirrors) {
    const { name, shape, recipe } = mirror
    const known = made.find((table) => table.name === name)
    const [found] = await query<{ id: unknown }>(
      'SELECT to_regclass($1) AS id',
      `${quote(schema)}.${quote(name)}`,
    )
    const exists = found?.id !== null
    if (exists && !known)
      throw new StorageError(
        'mismatch',
        `the table ${describe(name)} in schema ${describe(schema)} is not chainfold's. Nothing was changed. Choose another name.`,
      )
    const fits = exists && known?.shape === shape
    const seemsRight = fits && isInStep && known.recipe === recipe
    if (seemsRight && !(await mirror.mendSample(query, point.state))) continue
    const fill = mirror.plan(undefined, point.state)
    if (!fits) await reshape(query, [schema, name], exists ? known?.shape : undefined, shape)
    await fill(query)
    await query(
      `INSERT INTO ${catalogue} VALUES ($1, $2, $3) ON CONFLICT (name) DO UPDATE SET shape = $2, recipe = $3`,
      name,
      shape,
      recipe,
    )
  }
  // A table that is no longer mapped keeps its rows, which go stale.
  for (const { name, recipe } of made) {
    if (recipe !== '' && !mirrors.some((mirror) => mirror.name === name))
      await query(`UPDATE ${catalogue} SET recipe = '' WHERE name = $1`, name)
  }
  if (!isInStep) await writeHead(query, schema, point)
}

async function writeHead(query: Query, schema: string, { head }: SavePoint): Promise<void> {
  const table = `${quote(schema)}._head`
  if (!head) await query(`DELETE FROM ${table}`)
  else
    await query(
      `WITH old AS (DELETE FROM ${table}) INSERT INTO ${table} VALUES ($1, $2)`,
      head.number,
      head.hash,
    )
}
