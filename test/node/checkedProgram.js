// An indexer for `chainfold check`. It writes its rows to DATA_DIR, to Postgres if it has a URL, and serves them.
// Each argument is a habit or a slip.
import { randomUUID } from 'node:crypto'
import { appendFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

const { RPC_URL, PORT, DATA_DIR, DATABASE_URL, TRACE } = process.env
const has = (word) => process.argv.includes(word)
const file = `${DATA_DIR}/blocks.json`
let blocks = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : []
if (TRACE) appendFileSync(TRACE, `${JSON.stringify({ pid: process.pid, DATA_DIR })}\n`)
const database =
  DATABASE_URL && new (await import('pg')).default.Pool({ connectionString: DATABASE_URL })
if (database) await database.query('CREATE TABLE IF NOT EXISTS logs (value int, time int)')

async function call(method, ...params) {
  const body = JSON.stringify({ id: 1, method, params })
  const { result, error } = await (await fetch(RPC_URL, { method: 'POST', body })).json()
  if (error) throw new Error(error.message)
  return result
}

async function branchOf({ hash, parentHash, number, timestamp }) {
  const known = blocks[Number(number)]
  if (known && (known.hash === hash || has('never-undoes')))
    return blocks.slice(0, Number(number) + 1)
  const before =
    number === '0x0' ? [] : await branchOf(await call('eth_getBlockByHash', parentHash))
  const logs = has('deaf') ? [] : await call('eth_getLogs', { blockHash: hash })
  const rows = logs.map(({ data }) => ({
    value: Number(data.slice(0, 66)),
    time: Number(timestamp),
    ...(has('random-ids') && { uuid: randomUUID() }),
  }))
  return [...before, { hash, rows }]
}

async function target() {
  const head = await call('eth_getBlockByNumber', has('finalized') ? 'finalized' : 'latest')
  if (!has('waits-3')) return head
  return call('eth_getBlockByNumber', `0x${Math.max(0, head.number - 3).toString(16)}`)
}

async function save() {
  const rows = JSON.stringify(blocks.flatMap((block) => block.rows))
  if (database)
    await database.query(
      `WITH gone AS (DELETE FROM logs) INSERT INTO logs SELECT * FROM json_populate_recordset(NULL::logs, $1)`,
      [rows],
    )
  for (const [path, text] of [
    [`${DATA_DIR}/rows.json`, rows],
    [file, JSON.stringify(blocks)],
  ]) {
    writeFileSync(`${path}.new`, text)
    renameSync(`${path}.new`, path)
  }
}

createServer((_, response) =>
  response.end(JSON.stringify({ logs: blocks.flatMap(({ rows }) => rows) })),
).listen(PORT, '127.0.0.1')

for (; ; await sleep(10)) {
  const head = await target()
  const isNews = has('late') ? head.number >= blocks.length : head.hash !== blocks.at(-1)?.hash
  if (!isNews) continue
  blocks = await branchOf(head)
  await save()
  console.log(`at block ${blocks.length - 1}`)
}
