// Postgres through a pooler, and through a Pool that is too small.
import { createChain, defineReducer, observeStatus, openStore, table } from 'chainfold'
import { postgresStorage } from 'chainfold/postgres'
import { checkStorage } from 'chainfold/testing'
import pg from 'pg'
import { expect } from 'vitest'
import { note } from '../helpers/branches.js'
import { eventually } from '../helpers/peers.js'
import {
  startPgBouncer,
  startPostgres,
  startProxy,
  testOnPgBouncer,
  testOnPostgres,
} from '../helpers/postgres.js'
import { failureOf, recordsIn } from '../helpers/storage.js'

const seen = defineReducer({
  initialState: table(),
  on: { Note: (all, { payload }) => all.set(payload, true) },
})
const tables = { seen: { path: ['seen'], columns: { key: 'text' } } }
const open = (source, database, schema) =>
  openStore({ source, reducers: { seen }, storage: postgresStorage(database, { schema, tables }) })

async function start() {
  const server = await startPostgres()
  const select = async (text) => (await server.pool.query(text)).rows
  return { server, select, pooler: await startPgBouncer(server), chain: createChain() }
}

testOnPgBouncer('passes the suite through a pooler in either mode', async () => {
  const { pooler } = await start()
  let schemas = 0
  const results = await Promise.all(
    [pooler.pool, pooler.urlFor('transaction'), pooler.urlFor('session')].map((url) =>
      checkStorage(() => postgresStorage(url, { schema: `s${schemas++}` })),
    ),
  )
  expect(results.map(({ length }) => length)).toEqual([8, 8, 8])
})

testOnPgBouncer('names a pooler in statement mode', async () => {
  const { pooler, chain } = await start()
  const error = await failureOf(open(chain, pooler.urlFor('statement')))
  expect(String(error)).toMatch(/^StorageError.*statement pooling mode/)
})

testOnPgBouncer("leaves no setting and no lock to the pooler's other clients", async () => {
  const { pooler, chain } = await start()
  const look = `SELECT name FROM pg_settings WHERE source = 'session' AND name ~ 'timeout|keepalives'
    UNION ALL SELECT locktype FROM pg_locks WHERE locktype = 'advisory'`
  const store = await open(chain, pooler.url)
  chain.mine([note('a')])
  await store.flush()
  expect((await pooler.pool.query(look)).rows).toEqual([])
  await store.close()
})

testOnPgBouncer('refuses a second writer after the server connection has idled out', async () => {
  const { server, select, pooler, chain } = await start()
  const store = await open(chain, pooler.url)
  await store.flush()
  const [{ pid }] = (await pooler.pool.query('SELECT pg_backend_pid() AS pid')).rows
  await eventually(async () =>
    expect(await select(`SELECT FROM pg_stat_activity WHERE pid = ${pid}`)).toEqual([]),
  )
  const direct = await open(chain, server.url, 'direct')
  const rivals = [[pooler.url], [server.url], [pooler.url, 'direct']]
  const errors = await Promise.all(rivals.map((rival) => failureOf(open(chain, ...rival))))
  expect(errors.map(({ reason }) => reason)).toEqual(['locked', 'locked', 'locked'])
  chain.mine([note('a')])
  await Promise.all([store.close(), direct.close()])
  await (await open(chain, server.url)).close()
  expect(await select('SELECT key FROM chainfold.seen')).toEqual([{ key: 'a' }])
})

testOnPgBouncer(
  'opens what a direct writer stored, though it has a table named lease',
  async () => {
    const { server, select, pooler, chain } = await start()
    for (const database of [server.url, pooler.url]) {
      chain.mine([note(database === pooler.url ? 'b' : 'a')])
      const storage = postgresStorage(database, { tables: { lease: tables.seen } })
      await (await openStore({ source: chain, reducers: { seen }, storage })).close()
    }
    expect(await select('SELECT key FROM chainfold.lease ORDER BY 1')).toEqual([
      { key: 'a' },
      { key: 'b' },
    ])
  },
)

testOnPgBouncer('a writer whose lease has gone to another writes nothing', async () => {
  const { select, pooler } = await start()
  const storage = postgresStorage(pooler.url)
  const first = await storage.open()
  await first.append('[1]')
  await select('DELETE FROM chainfold._lease')
  const second = await storage.open()
  expect(await failureOf(first.append('[2]'))).toMatchObject({ reason: 'locked' })
  await second.append('[3]')
  expect(await failureOf(first.replace(['[4]']))).toMatchObject({ reason: 'conflict' })
  await first.close()
  await second.append('[5]')
  await second.close()
  expect(await recordsIn(storage)).toEqual(['[1]', '[3]', '[5]'])
})

testOnPgBouncer('goes on after a cut, once the lease that it left has run out', async () => {
  const { select, pooler, chain } = await start()
  const proxy = await startProxy({ host: '127.0.0.1', port: pooler.port })
  const store = await open(chain, proxy.url.replace(/postgres$/, 'shared'))
  await store.flush()
  proxy.cutAt('COMMIT', 'after')
  chain.mine([note('a')])
  expect(await failureOf(store.flush())).toMatchObject({ reason: 'failed' })
  expect(await select('SELECT key FROM chainfold.seen')).toEqual([{ key: 'a' }])
  await store.flush()
  chain.mine([note('b')])
  await store.close()
  expect(await select('SELECT key FROM chainfold.seen ORDER BY 1')).toEqual([
    { key: 'a' },
    { key: 'b' },
  ])
})

testOnPostgres('neither writes to nor reads on in a log that changed under its lock', async () => {
  const { url, pool } = await startPostgres()
  const log = await postgresStorage(url).open()
  await log.replace(Array.from({ length: 60 }, (_, index) => `[${index}]`))
  const reading = log.read()
  for (let count = 0; count < 50; count++) await reading.next()
  await pool.query(`INSERT INTO chainfold._log (record) VALUES ('["theirs"]')`)
  const calls = [reading.next(), log.append('[1]'), log.replace([]), log.resume({ state: {} })]
  for (const error of await Promise.all(calls.map(failureOf))) expect(error.reason).toBe('conflict')
  await log.close()
  expect((await recordsIn(postgresStorage(url))).slice(59)).toEqual(['[59]', '["theirs"]'])
})

testOnPostgres('names a Pool that has no room for another store, and leaves it whole', async () => {
  const pool = new pg.Pool({ connectionString: (await startPostgres()).url, max: 1 })
  const chain = createChain()
  const first = await open(chain, pool, 'first')
  expect(String(await failureOf(open(chain, pool, 'second')))).toMatch(
    /^StorageError.*"second".*Pool \(max: 1\).*Raise `max`/,
  )
  const [, second] = await Promise.all([first.close(), open(chain, pool, 'second')])
  await second.close()
  expect((await pool.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }])
  await pool.end()
})

testOnPgBouncer(
  'says that it is behind while the pooler holds a save, and then goes on',
  async () => {
    const { pooler, chain, select } = await start()
    const store = await open(chain, pooler.url)
    const admin = new pg.Client(pooler.urlFor('pgbouncer'))
    await admin.connect()
    // Clients now wait, as they do while the server is down.
    await admin.query('PAUSE')
    chain.mine([note('a')])
    await new Promise((resolve) =>
      observeStatus(store).subscribe(({ phase }) => phase === 'failed' && resolve()),
    )
    expect(store.getStatus().lastError.message).toMatch(
      /a save to the Postgres schema .* is behind/,
    )
    await admin.query('RESUME')
    await admin.end()
    await store.flush()
    expect(store.getStatus().phase).toBe('synced')
    expect(await select('SELECT key FROM chainfold.seen')).toEqual([{ key: 'a' }])
    await store.close()
  },
)
