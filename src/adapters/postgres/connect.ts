import { isFunction, isObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { TIME_IS_UP, within } from '../../core/waiting.js'

interface Queryable {
  query(text: string, values?: unknown[]): Promise<{ rows: unknown[] }>
}

interface PgClient extends Queryable {
  /** The server process that the client was told it has. */
  readonly processID?: unknown
  on(event: 'error', listener: () => void): unknown
}

interface PgPool {
  readonly totalCount: number
  readonly options?: { readonly max?: number }
  connect(): Promise<PgClient & { release(destroy: boolean): void }>
}

interface PGlite extends Queryable {
  transaction<T>(work: (transaction: Queryable) => Promise<T>): Promise<T>
}

/** A URL like `postgres://user@host/database`, a `pg` Pool, or a PGlite. */
export type Database = string | PgPool | PGlite

export type Query = <Row = Record<string, unknown>>(
  text: string,
  ...values: unknown[]
) => Promise<Row[]>

/** Runs one query or transaction at a time. */
export interface Connection {
  /** Through a pooler, each transaction may get another session, which other clients use too. */
  readonly isPooled: boolean
  readonly query: Query
  transaction<T>(work: (query: Query) => Promise<T>): Promise<T>
  end(): Promise<void>
}

/** Without these, a server that never hears of a lost client keeps its lock for two hours. */
const KEEPALIVE =
  'SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3'
/**
 * At a stricter level, a write that had waited for its turn would not see the one before it. And
 * one that waits long for someone's lock looks healthy, and makes readers queue behind it.
 */
const BEGIN = "BEGIN ISOLATION LEVEL read committed; SET LOCAL lock_timeout = '5s'"
const LOCK_NOT_AVAILABLE = '55P03'
const CONNECT_MS = 10_000
/** Time for a store that is closing to give its connection back. */
const HANDOVER_MS = 2000

/** How many connections of each Pool stores hold, or wait for. */
const claims = new WeakMap<PgPool, number>()

export function checkDatabase(database: unknown): void {
  const isUrl = typeof database === 'string' && /^(postgres(ql)?|socket):/.test(database)
  const isDriver =
    isObject(database) && (isFunction(database.transaction) || 'totalCount' in database)
  // It may hold a password, so the error does not show it.
  if (!isUrl && !isDriver) {
    throw new UsageError(
      'postgresStorage needs a URL that starts with postgres://, a pg Pool, or a PGlite. A pg Client will not do: it cannot connect again.',
    )
  }
}

const queryOn =
  (target: Queryable): Query =>
  async (text, ...values) =>
    (await target.query(text, values.length > 0 ? values : undefined)).rows as never

export async function connect(database: Database): Promise<Connection> {
  if (typeof database !== 'string' && 'transaction' in database) {
    return {
      isPooled: false,
      query: queryOn(database),
      // Its own, which makes the user's queries wait. They share the one session.
      transaction: (work) => database.transaction((inner) => work(queryOn(inner))),
      async end() {},
    }
  }
  if (typeof database !== 'string') return borrowFrom(database)
  const { default: pg } = await import('pg').catch((cause) => {
    throw new UsageError('a postgres:// URL needs the package pg. Run: npm install pg', { cause })
  })
  const client = new pg.Client({
    connectionString: database,
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: CONNECT_MS,
  })
  await client.connect()
  return sessionOn(client, () => client.end())
}

/** A full Pool would let `connect` wait for ever. */
async function borrowFrom(pool: PgPool): Promise<Connection> {
  const claim = (count: number) => claims.set(pool, (claims.get(pool) ?? 0) + count)
  const max = pool.options?.max
  const isTaken = (claims.get(pool) ?? 0) >= (max ?? Infinity)
  const connecting = pool.connect()
  claim(1)
  const client = await within(isTaken ? HANDOVER_MS : CONNECT_MS, connecting)
    .then((given) => {
      if (given !== TIME_IS_UP) return given
      connecting.then((late) => late.release(false)).catch(() => {})
      throw new Error(
        `its pg Pool (max: ${max}) gave no connection, and each open store keeps one. Raise \`max\`, or give a URL.`,
      )
    })
    .catch(ending(async () => void claim(-1)))
  return sessionOn(client, async () => {
    claim(-1)
    // Destroyed, so that its settings go with it.
    client.release(true)
  })
}

async function sessionOn(client: PgClient, end: () => Promise<void>): Promise<Connection> {
  // Unheard, a lost connection would end the process. The next query fails, and says so.
  client.on('error', () => {})
  const query = queryOn(client)
  // A pooler greets its clients with a process id of its own making.
  const [server] = await query('SELECT pg_backend_pid() AS id').catch(ending(end))
  const isPooled = server?.id !== client.processID
  // A platform may not allow them, and any worse trouble shows in the next query.
  if (!isPooled) await query(KEEPALIVE).catch(() => {})

  let last: Promise<unknown> = Promise.resolve()
  function inLine<T>(work: () => Promise<T>): Promise<T> {
    const result = last.then(work)
    last = result.catch(() => {})
    return result
  }

  async function transaction<T>(work: (query: Query) => Promise<T>): Promise<T> {
    try {
      await query(BEGIN)
      const result = await work(query)
      await query('COMMIT')
      return result
    } catch (error) {
      await query('ROLLBACK').catch(() => {})
      if ((error as { code?: string })?.code !== LOCK_NOT_AVAILABLE) throw error
      throw new Error("another session's open transaction has held up a table for 5 seconds.", {
        cause: error,
      })
    }
  }

  return {
    isPooled,
    query: (text, ...values) => inLine(() => query(text, ...values)),
    transaction: (work) => inLine(() => transaction(work)),
    end,
  }
}

/** For `catch`: cleans up, and throws the error that made it necessary. */
export const ending =
  (end: () => Promise<void>) =>
  async (error: unknown): Promise<never> => {
    await end().catch(() => {})
    throw error
  }
