import { deepEqual, equal, notEqual } from 'node:assert'
import { spawnSync } from 'node:child_process'
import { test } from 'node:test'

test('Ponder keeps the answer of a call from a block that was orphaned while it was stopped', () => {
  const args = ['check.sh', '--json', '--out', '.ponder/failure.json']
  const { status, stdout } = spawnSync('sh', args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 2],
  })
  equal(status, 1, stdout)
  const { rows, scenario } = JSON.parse(stdout)
  const [expected, actual] = rows.map(({ row }) => JSON.parse(row))
  notEqual(actual.reserve, expected.reserve)
  deepEqual({ ...actual, reserve: expected.reserve }, expected)
  deepEqual(
    scenario.steps.map(({ note }) => note),
    ['sync', 'stop, sync, compare'],
  )
})
