import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import pg from 'pg'
import { onTestFinished } from 'vitest'
import { testIf } from './optional.js'
import { eventually } from './peers.js'
import { scratchFolder } from './storage.js'

const DEBIAN = '/usr/lib/postgresql'
const programs = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []),
  ...process.env.PATH.split(':'),
].find((folder) => existsSync(join(folder, 'initdb')))

const pgbouncer = ['/usr/sbin', ...process.env.PATH.split(':')]
  .map((folder) => join(folder, 'pgbouncer'))
  .find(existsSync)

export const testOnPostgres = testIf(programs !== undefined, 'PostgreSQL')
export const testOnPgBouncer = programs
  ? testIf(pgbouncer !== undefined, 'PgBouncer')
  : testOnPostgres

/** A folder, and the options to run a program in it. Neither PostgreSQL nor PgBouncer runs as root. */
function serverHome() {
  const folder = scratchFolder()
  const id = (flag) => Number(spawnSync('id', [flag, 'postgres']).stdout)
  const user = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : {}
  if (user.uid) chownSync(folder, user.uid, user.gid)
  return { folder, options: { ...user, cwd: folder, stdio: 'ignore' } }
}

/**
 * A server of its own until the test ends. It listens on a socket in its folder, and on no port.
 * Given another such server, it is a streaming replica of that one.
 */
export async function startPostgres(primary) {
  const { folder, options } = serverHome()
  const settings = ['-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync']
  const copying = ['--write-recovery-conf', '--checkpoint=fast', '--no-sync']
  const [program, ...flags] = primary
    ? ['pg_basebackup', '-d', primary.url, ...copying]
    : ['initdb', ...settings]
  execFileSync(join(programs, program), ['-D', 'data', ...flags], options)
  const server = spawn(join(programs, 'postgres'), ['-D', 'data', '-k', folder, '-h', ''], options)

  const url = `postgres://postgres@/postgres?host=${folder}`
  const pool = new pg.Pool({ connectionString: url })
  pool.on('error', () => {})
  onTestFinished(async () => {
    server.kill('SIGQUIT')
    await once(server, 'exit')
  })
  await eventually(() => pool.query('SELECT'))
  return { url, pool, folder, socket: join(folder, '.s.PGSQL.5432') }
}

/**
 * PgBouncer before such a server, until the test ends. All clients of `url` share one server
 * connection in transaction mode. `urlFor(mode)` has several connections, in that mode.
 */
export async function startPgBouncer(server) {
  const { folder, options } = serverHome()
  const probe = createServer()
  await once(probe.listen(0, '127.0.0.1'), 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  const target = `host=${server.folder} dbname=postgres user=postgres`
  const lines = [
    '[databases]',
    `shared = ${target} pool_mode=transaction pool_size=1`,
    ...['session', 'transaction', 'statement'].map(
      (mode) => `${mode} = ${target} pool_mode=${mode}`,
    ),
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'admin_users = postgres',
    'server_round_robin = 1',
    'server_idle_timeout = 1',
  ]
  writeFileSync(join(folder, 'pgbouncer.ini'), lines.join('\n'))
  const pooler = spawn(pgbouncer, ['pgbouncer.ini'], options)
  const exited = once(pooler, 'exit')
  onTestFinished(async () => {
    pooler.kill('SIGKILL')
    await exited
  })
  const urlFor = (mode) => `postgres://postgres@127.0.0.1:${port}/${mode}`
  const pool = new pg.Pool({ connectionString: urlFor('shared') })
  pool.on('error', () => {})
  await eventually(() => pool.query('SELECT'))
  return { url: urlFor('shared'), urlFor, pool, port }
}

/**
 * A way to the server that can break. `cutAt(text, when)` ends the connection that next sends that
 * text, `'before'` the server gets it or `'after'` it has answered.
 */
export async function startProxy(socket) {
  let trap
  const proxy = createServer((client) => {
    const server = connect(socket)
    let isDoomed = false
    const cut = () => [client, server].map((end) => end.destroy())
    for (const end of [client, server]) end.on('error', cut).on('close', cut)
    server.on('data', (data) => (isDoomed ? cut() : client.write(data)))
    client.on('data', (data) => {
      const when = trap && data.includes(trap.text) && trap.when
      if (when) trap = undefined
      isDoomed = when === 'after'
      return when === 'before' ? cut() : server.write(data)
    })
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void proxy.close())
  return {
    url: `postgres://postgres@127.0.0.1:${proxy.address().port}/postgres`,
    cutAt(text, when) {
      trap = { text, when }
    },
  }
}
