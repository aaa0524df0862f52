import { check, checkOptions, describe, isPlainObject } from '../../core/checks.js'
import { StorageError } from '../../core/StorageError.js'
import { within } from '../../core/waiting.js'
import type { SavePoint, Storage, StorageLog } from '../../storage/surface.js'
import {
  type Connection,
  checkDatabase,
  connect,
  type Database,
  ending,
  type Query,
} from './connect.js'
import { checkSchema, checkTable, quote, type SqlTable } from './mapping.js'
import { createMirror, type Mirror } from './mirror.js'
import { alignTables, planMove } from './projection.js'
import { takeWriterLock, type WriterLock } from './writerLock.js'

/** The options of `postgresStorage`. */
export interface PostgresOptions {
  /** Each store needs one of its own. Default: `chainfold`. */
  schema?: string
  /** The SQL tables to keep in step, by name. */
  tables?: Readonly<Record<string, SqlTable>>
}

const RECORDS_PER_READ = 50
/** Giving up the lock waits behind a query that may hang. Ending the connection frees it too. */
const RELEASE_MS = 5000
/** Stands for the log up to a record. Positions repeat in a schema that was made anew, so it has the checksum too. */
const MARK = 'position::text || substr(record, 1, 10)'

type Mark = string | null | undefined
type Marked = { mark: Mark }

/**
 * Stores in PostgreSQL or PGlite, and keeps tables of the state as tables that SQL can query.
 *
 * @example
 * postgresStorage(url, { tables: { balances: { path: ['token', 'balances'], columns: { key: 'text', value: 'uint256' } } } })
 */
export function postgresStorage(database: Database, options: PostgresOptions = {}): Storage {
  checkDatabase(database)
  checkOptions('postgresStorage', options, ['schema', 'tables'])
  const { schema = 'chainfold', tables = {} } = options
  checkSchema(schema)
  check(isPlainObject(tables), 'tables', 'an object like { balances: { path, columns } }', tables)
  const mirrors = Object.entries(tables).map(([name, table]) => {
    checkTable(name, table)
    return createMirror(schema, name, table)
  })
  const name = `the Postgres schema ${describe(schema)}`

  return {
    name,
    async open() {
      const connection = await connect(database)
      const lock = await takeWriterLock(connection, schema, name, (query) =>
        setUp(query, schema),
      ).catch(ending(connection.end))
      let closing: Promise<void> | undefined
      const close = () => (closing ??= within(RELEASE_MS, lock.release()).then(connection.end))
      const log = await openLog(connection, lock, [schema, name], mirrors).catch(ending(close))
      return { ...log, close }
    },
  }
}

async function setUp(query: Query, schema: string): Promise<void> {
  const inSchema = quote(schema)
  // Even IF NOT EXISTS asks for the right to create, which the owner of just one schema lacks.
  const found = await query('SELECT FROM pg_namespace WHERE nspname = $1', schema)
  if (found.length === 0) await query(`CREATE SCHEMA ${inSchema}`)
  for (const table of [
    '_log (position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, record text NOT NULL)',
    '_head (number bigint NOT NULL, hash text PRIMARY KEY)',
    '_tables (name text PRIMARY KEY, shape text NOT NULL, recipe text NOT NULL)',
  ])
    await query(`CREATE TABLE IF NOT EXISTS ${inSchema}.${table}`)
}

async function openLog(
  { query }: Connection,
  lock: WriterLock,
  [schema, name]: readonly [string, string],
  mirrors: readonly Mirror[],
): Promise<Omit<StorageLog, 'close'>> {
  const table = `${quote(schema)}._log`
  const insert = `INSERT INTO ${table} (record) VALUES ($1) RETURNING ${MARK} AS mark`
  const lastMark = `(SELECT ${MARK} FROM ${table} ORDER BY position DESC LIMIT 1) AS mark`
  const markIn = async (query: Query) => (await query<Marked>(`SELECT ${lastMark}`))[0]?.mark
  /** Where this writer knows the log to end. */
  let end = await lock.write(markIn)
  /** What the mapped tables hold. */
  let shown: SavePoint | undefined

  /** A lock can be lost unnoticed, so it is this check that keeps two writers from mixing their logs. */
  function checkEnd(found: Mark): void {
    if (found === end) return
    throw new StorageError(
      'conflict',
      `${name} was changed by someone else. Nothing was overwritten. Close this writer, and open it again.`,
    )
  }

  /** The log, the head and the tables change in one transaction, so a reader sees all or nothing. */
  async function write(
    records: Iterable<string>,
    point: SavePoint | undefined,
    isReplacing: boolean,
  ): Promise<void> {
    const move = point && shown && planMove(schema, mirrors, shown, point)
    end = await lock.write(async (query) => {
      checkEnd(await markIn(query))
      // TRUNCATE would wait for a backup that is reading the log.
      if (isReplacing) await query(`DELETE FROM ${table}`)
      let mark: Mark = null
      for (const record of records) mark = (await query<Marked>(insert, record))[0]?.mark
      if (move) await move(query)
      else if (point) await alignTables(query, schema, mirrors, point, true)
      return mark
    })
    shown = point
  }

  return {
    async *read() {
      const statement = `SELECT position::text AS place, record, ${lastMark} FROM ${table} WHERE position > $1::text::bigint ORDER BY position LIMIT ${RECORDS_PER_READ}`
      for (let after: string | undefined = '0'; after !== undefined; ) {
        const rows: (Marked & { place: string; record: string })[] = await query(statement, after)
        // Pages of two different logs would look like damage.
        if (rows[0]) checkEnd(rows[0].mark)
        for (const { record } of rows) yield record
        after = rows.at(-1)?.place
      }
    },
    append: (record, point) => write([record], point, false),
    replace: (records, point) => write(records, point, true),
    async resume(point) {
      await lock.write(async (query) => {
        checkEnd(await markIn(query))
        await alignTables(query, schema, mirrors, point, false)
      })
      shown = point
    },
  }
}
