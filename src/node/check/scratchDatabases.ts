import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { Client, ClientConfig } from 'pg'
import { describe } from '../../core/checks.js'
import { messageOf, UsageError } from '../../core/errors.js'

const CONNECT_MS = 10_000

/** One database for each instance, on the user's server. No other is ever written to or dropped. */
export interface ScratchDatabases {
  urlOf(name: string): string
  create(name: string): Promise<void>
  /** The rows of the tables at one moment, with every value as its text. */
  read(name: string): Promise<Record<string, unknown[]>>
  drop(name: string): Promise<void>
}

const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`

export async function openScratchDatabases(
  url: string,
  tables: readonly string[],
): Promise<ScratchDatabases> {
  // It may hold a password, so no error shows it.
  const [, server, query = ''] =
    /^(postgres(?:ql)?:\/\/[^/?]*)(?:\/[^?]*)?(\?.*)?$/s.exec(url) ?? []
  if (!server || /[?&](db|dbname|database)=/.test(query))
    throw new UsageError(
      '--postgres must be a URL like postgres://user:password@127.0.0.1:5432/postgres.',
    )
  const urlOf = (name: string): string => `${server}/${name}${query}`
  const Client = loadClient()
  const created = new Set<string>()
  const readers = new Map<string, Promise<Client>>()

  async function connect(connectionString: string): Promise<Client> {
    const types = { getTypeParser: () => (text: string) => text } as ClientConfig['types']
    const client = new Client({ connectionString, types, connectionTimeoutMillis: CONNECT_MS })
    // The next query fails too, and says more.
    client.on('error', () => {})
    await client.connect()
    return client
  }

  async function administer(statement: string): Promise<void> {
    let client: Client | undefined
    try {
      client = await connect(url)
      await client.query(statement)
    } catch (cause) {
      const problem = messageOf(cause) || String(Object(cause).code)
      throw new UsageError(
        `Postgres failed on ${statement}: ${problem}. Give --postgres a user who may create databases.`,
        { cause },
      )
    } finally {
      await client?.end()
    }
  }

  function closeReader(name: string): void {
    readers
      .get(name)
      ?.then((client) => client.end())
      .catch(() => {})
    readers.delete(name)
  }

  async function readTables(client: Client): Promise<Record<string, unknown[]>> {
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY')
    try {
      const { rows: all } = await client.query<Table>(
        `SELECT table_schema AS schema, table_name AS name FROM information_schema.tables
         WHERE table_schema NOT IN ('pg_catalog', 'information_schema') ORDER BY 1, 2`,
      )
      const state: [string, unknown[]][] = []
      for (const wanted of tables) {
        const { schema, name } = findTable(all, wanted)
        state.push([
          wanted,
          (await client.query(`SELECT * FROM ${quote(schema)}.${quote(name)}`)).rows,
        ])
      }
      return Object.fromEntries(state)
    } finally {
      await client.query('ROLLBACK')
    }
  }

  await administer('SELECT 1')
  return {
    urlOf,
    async create(name) {
      await administer(`CREATE DATABASE ${quote(name)}`)
      created.add(name)
    },
    async read(name) {
      // A read takes the connection, so that one that has timed out shares no transaction with the next.
      const reader = readers.get(name) ?? connect(urlOf(name))
      readers.delete(name)
      const client = await reader
      try {
        return await readTables(client)
      } finally {
        closeReader(name)
        readers.set(name, reader)
        if (!created.has(name) || !(await client.query('SELECT').catch(() => false)))
          closeReader(name)
      }
    },
    async drop(name) {
      if (!created.delete(name)) return
      closeReader(name)
      await administer(`DROP DATABASE ${quote(name)} WITH (FORCE)`)
    },
  }
}

interface Table {
  readonly schema: string
  readonly name: string
}

/** A bare name is looked for in `public`, and then in any schema. */
function findTable(all: readonly Table[], wanted: string): Table {
  const named = all.filter(({ schema, name }) => wanted === name || wanted === `${schema}.${name}`)
  const found = named.length === 1 ? named[0] : named.find(({ schema }) => schema === 'public')
  if (found) return found
  const list = (named.length > 0 ? named : all)
    .slice(0, 30)
    .map(({ schema, name }) => `${schema}.${name}`)
  const problem = named.length > 0 ? 'several schemas have' : 'its database has no'
  throw new Error(`${problem} table ${describe(wanted)}. There are: ${list.join(', ') || 'none'}.`)
}

/** From beside chainfold, or else from the user's project, as `npx` installs chainfold elsewhere. */
function loadClient(): typeof Client {
  for (const from of [import.meta.url, join(process.cwd(), 'package.json')]) {
    try {
      return createRequire(from)('pg').Client
    } catch {
      // The other place may have it.
    }
  }
  throw new UsageError('--postgres needs the package pg. Run: npm install pg')
}
