// One writer for each schema. With a session of its own, the writer holds an advisory lock, which
// ends with the session. Through a pooler that lock would stay behind in a shared session, so the
// writer holds a lease instead: a row that it keeps renewing.

import { lockedError } from '../../core/StorageError.js'
import { retry } from '../../core/waiting.js'
import { type Connection, ending, type Query } from './connect.js'
import { quote } from './mapping.js'

/** An advisory lock has two numbers. The first is "fold" in ASCII, and the second comes from the schema. */
const SESSION = '1718578276, hashtext($1) & 2147483647'
/** This one lasts for a transaction, and makes all that write to a schema take turns. */
const TURN = '1718578277, hashtext($1) & 2147483647'
const EXPIRY = "clock_timestamp() + interval '6 seconds'"
const RENEW_MS = 2000
const WAIT_MS = 100
/** The server takes a moment to see that a writer was killed, and a lease takes longer to run out. */
const SESSION_ATTEMPTS = 20
const LEASE_ATTEMPTS = 80

export interface WriterLock {
  /** A transaction that no other writer's overlaps. It fails if the lock has gone to another. */
  write<T>(work: (query: Query) => Promise<T>): Promise<T>
  release(): Promise<void>
}

/** `setUp` runs in the transaction that takes the lock, and makes the schema. */
export async function takeWriterLock(
  { isPooled, query, transaction }: Connection,
  schema: string,
  name: string,
  setUp: (query: Query) => Promise<void>,
): Promise<WriterLock> {
  const leases = `${quote(schema)}._lease`
  const renewal = `UPDATE ${leases} SET expiry = ${EXPIRY} WHERE holder = $1 RETURNING 1`
  let holder: string | undefined
  let hasSessionLock = false
  let timer: ReturnType<typeof setInterval> | undefined

  /** Gives what is in the way: a lock, or a lease with its expiry. */
  async function tryToTake(query: Query): Promise<{ expiry?: string } | undefined> {
    // A session gets its own lock a second time, and all users of a PGlite are one session.
    const [found] = await query(
      `SELECT pg_try_advisory_xact_lock(${TURN}) AND NOT EXISTS (
        SELECT FROM pg_locks WHERE locktype = 'advisory' AND (classid::bigint, objid::bigint) = (${SESSION})
          AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
      ) AS free, to_regclass($2) IS NOT NULL AS leased`,
      schema,
      leases,
    )
    if (!found?.free) return {}
    if (found.leased) {
      await query(`DELETE FROM ${leases} WHERE expiry < clock_timestamp()`)
      const [lease] = await query<{ expiry: string }>(`SELECT expiry::text FROM ${leases}`)
      if (lease) return lease
    }
    if (!isPooled) {
      const [lock] = await query(`SELECT pg_try_advisory_lock(${SESSION}) AS taken`, schema)
      hasSessionLock = lock?.taken === true
      if (!hasSessionLock) return {}
    }
    await setUp(query)
    if (!isPooled) return undefined
    await query(
      `CREATE TABLE IF NOT EXISTS ${leases} (holder text PRIMARY KEY, expiry timestamptz NOT NULL)`,
    )
    const [lease] = await query<{ holder: string }>(
      `INSERT INTO ${leases} VALUES (txid_current()::text, ${EXPIRY}) RETURNING holder`,
    )
    holder = lease?.holder
    return undefined
  }

  async function release(): Promise<void> {
    clearInterval(timer)
    // If the connection is lost, so is its lock, and a lease runs out.
    if (holder) await query(`DELETE FROM ${leases} WHERE holder = $1`, holder).catch(() => {})
    if (hasSessionLock) await query(`SELECT pg_advisory_unlock(${SESSION})`, schema).catch(() => {})
  }

  let firstExpiry: string | undefined
  /** Whether what is in the way may yet go. */
  let mayWait = false
  const isHopeless = (): boolean => !mayWait
  await retry(
    { attempts: LEASE_ATTEMPTS, delayMs: WAIT_MS, maxDelayMs: WAIT_MS, isHopeless },
    async (attempt) => {
      mayWait = false
      const rival = await transaction(tryToTake).catch(ending(release))
      if (!rival) return
      firstExpiry ??= rival.expiry
      const isRenewed = rival.expiry !== undefined && rival.expiry !== firstExpiry
      mayWait = !isRenewed && (firstExpiry !== undefined || attempt < SESSION_ATTEMPTS)
      throw lockedError(name)
    },
  )

  if (holder) {
    let renewing: Promise<unknown> | undefined
    timer = setInterval(() => {
      // The next write reports any trouble.
      renewing ??= query(renewal, holder)
        .catch(() => {})
        .then(() => (renewing = undefined))
    }, RENEW_MS)
    timer.unref?.()
  }

  return {
    release,
    write: (work) =>
      transaction(async (query) => {
        await query(`SELECT pg_advisory_xact_lock(${TURN})`, schema)
        const result = await work(query)
        // Last, because the work may have taken longer than a lease lasts.
        if (holder && (await query(renewal, holder)).length === 0) throw lockedError(name)
        return result
      }),
  }
}
