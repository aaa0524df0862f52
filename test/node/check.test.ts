import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { parseState, sortRows } from '../../src/node/check/readers.js'
import { startProgram } from '../helpers/command.js'
import { OTHER, TOKEN } from '../helpers/ethereum.js'
import { eventually } from '../helpers/peers.js'
import { startPostgres, testOnPostgres } from '../helpers/postgres.js'
import { scratchFolder } from '../helpers/storage.js'

const BY_URL = ['--read-url', 'http://127.0.0.1:{PORT}']
const PROGRAM = [process.execPath, 'test/node/checkedProgram.js']

/** Flags that come later overrule these. */
function start(flags, habits = [], program = PROGRAM) {
  const folder = scratchFolder()
  const [story, trace] = ['story.json', 'trace'].map((name) => join(folder, name))
  const quick = ['--runs', '2', '--timeout', '1', '--shrink-time', '0', '--out', story]
  const args = ['dist/cli.js', 'check', ...quick, ...flags, '--', ...program, ...habits]
  const running = startProgram(args, { TRACE: trace })
  const instances = () => readFileSync(trace, 'utf8').trim().split('\n').map(JSON.parse)
  return { running, story, instances }
}

async function check(...args) {
  const { running, ...rest } = start(...args)
  const [code] = await running.ended
  return { code, stdout: running.stdout, stderr: running.stderr, ...rest }
}

async function verdictOf(flags, ...rest) {
  const { code, stdout } = await check([...flags, '--json'], ...rest)
  return { code, ...JSON.parse(stdout) }
}

function expectNothingLeft(instances) {
  for (const { pid, DATA_DIR } of instances) {
    expect(() => process.kill(pid, 0)).toThrow(/ESRCH/)
    expect(existsSync(DATA_DIR)).toBe(false)
  }
}

test('a right program passes, is told what was covered, and leaves nothing', async () => {
  const { code, stdout, stderr, instances } = await check([...BY_URL, '--runs', '11'])
  expect(stdout).toMatch(/^PASS\n\n11 histories passed.* up to \d{3} blocks/)
  expect(stdout).toMatch(/[1-9] restarts, [1-9] kills.*a kill in a reorg/s)
  expect(stderr).toContain('1/11 the same events with other values, while it is stopped')
  expect(code).toBe(0)
  expectNothingLeft(instances())
})

test('a fault shows its fork, its rows and the output, and its story plays again', async () => {
  const flags = [...BY_URL, '--shrink-time', '60']
  const { code, stdout, story } = await check(flags, ['never-undoes'])
  expect(stdout).toMatch(/^FAULT: .*\n\n {2}actual +.logs: \{"time": 12, "value": \d+\}\n\n/)
  expect(stdout).toMatch(/├─○ #1 A1 \{\w+\}\n● #1 B1.*Its last output:\n {2}at block 0/s)
  expect(stdout).toContain(`add: --scenario ${story}`)
  expect(code).toBe(1)
  const again = [...BY_URL, '--scenario', story]
  expect(await verdictOf(again, ['never-undoes'])).toMatchObject({ code: 1, verdict: 'fault' })
  expect(await verdictOf(again)).toMatchObject({ code: 0, verdict: 'pass' })
})

test('shrinking says when its time ran out', async () => {
  expect((await check(BY_URL, ['never-undoes'])).stdout).toMatch(/ran out .* raise --shrink-time/)
})

describe('no false alarm', () => {
  test('for one that notices a fork only on a higher block', async () => {
    const { summary, ...verdict } = await verdictOf([...BY_URL, '--runs', '4'], ['late'])
    expect(verdict).toMatchObject({ code: 0, isLate: true })
    expect(summary).toContain('only when a higher block arrives')
  })

  test.each([
    ['3', 'waits-3', 0],
    ['finalized', 'finalized', 0],
    ['6', 'waits-3', 1],
  ])('--confirmations %s on one that never undoes and %s: exit %d', async (count, habit, code) => {
    const flags = [...BY_URL, '--runs', '6', '--confirmations', count]
    expect(await verdictOf(flags, [habit, 'never-undoes'])).toMatchObject({ code })
  })

  test('for a random column, which is named and can be ignored', async () => {
    expect(await verdictOf(BY_URL, ['random-ids'])).toMatchObject({
      code: 2,
      columns: ['logs.uuid'],
      message: expect.stringContaining('give --ignore logs.uuid'),
    })
    const ignoring = [...BY_URL, '--ignore', 'logs.uuid']
    expect(await verdictOf(ignoring, ['random-ids'])).toMatchObject({ code: 0 })
    expect(await verdictOf(ignoring, ['random-ids', 'never-undoes'])).toMatchObject({ code: 1 })
  })

  test('for one that exits at a rate limit', async () => {
    const { code, summary } = await verdictOf([...BY_URL, '--fault', 'rateLimit=0.3'])
    expect([code, summary]).toEqual([0, expect.stringMatching(/exited \d+ time/)])
  })
})

test('a command reads the state, with a folder whose name needs quotes', async () => {
  const { TMPDIR } = process.env
  process.env.TMPDIR = scratchFolder(undefined, "it's $HOME ")
  const verdict = verdictOf(['--read-command', 'cat {DATA_DIR}/rows.json "{DATA_DIR}/rows.json"'])
  if (TMPDIR === undefined) delete process.env.TMPDIR
  else process.env.TMPDIR = TMPDIR
  expect(await verdict).toMatchObject({ code: 0 })
})

test("it draws the events of the user's ABIs, and a child only after its factory made it", async () => {
  const folder = scratchFolder()
  const abis = {
    [`Factory:${OTHER}`]: 'event PairCreated(address token, address pair, uint256 count)',
    'Pair:*': 'event Sync(uint112 reserve)',
  }
  const contracts = Object.entries(abis).flatMap(([where, abi], index) => {
    writeFileSync(join(folder, `${index}`), abi)
    return ['--contract', `${where}=${join(folder, `${index}`)}`]
  })
  const { scenario } = await verdictOf([...BY_URL, ...contracts], ['never-undoes'])
  const [created, synced] = scenario.steps[0].actions
  expect(created).toMatchObject({ type: 'Factory:PairCreated', address: OTHER })
  expect(synced).toMatchObject({ type: 'Pair:Sync', address: created.payload.pair })
})

test('--config gives the contracts and the actions', async () => {
  const file = join(scratchFolder(), 'chainfold.config.mjs')
  const config = {
    contracts: [{ address: TOKEN, abi: ['event Set(uint8 value)', 'event Never()'] }],
    actions: [7, 9].map((value) => ({ type: 'Set', payload: { value } })),
  }
  writeFileSync(file, `export default ${JSON.stringify(config)}`)
  expect(await verdictOf([...BY_URL, '--config', file])).toMatchObject({
    code: 0,
    neverRan: ['Never'],
  })
})

describe('it cannot check', () => {
  test.each([
    [BY_URL, [], ['./no-such-program'], /could not start: .*ENOENT/],
    [BY_URL, [], ['sh', '-c', 'echo no config; exit 3'], /ended with code 3.*no config/s],
    [[...BY_URL, '--start-timeout', '1'], [], ['sleep', '60'], /asked its node for nothing/],
    [BY_URL, ['deaf'], PROGRAM, /state never changed.*fetched no log/s],
    [
      ['--read-command', 'exit 4', '--start-timeout', '2'],
      [],
      PROGRAM,
      /command ended with code 4/,
    ],
    [[], [], PROGRAM, /give one way to read the state/],
    [[...BY_URL, '--runs', 'many'], [], PROGRAM, /--runs must be/],
    [[...BY_URL, '--contract', `${TOKEN}=none.json`], [], PROGRAM, /none.json/],
    [[...BY_URL, '--tabels', 'a'], [], PROGRAM, /tabels/],
    [BY_URL, [], [], /name the program after --/],
  ])('%j %j %j', async (flags, habits, program, cause) => {
    const { code, stderr } = await check(flags, habits, program)
    expect([code, stderr]).toEqual([2, expect.stringMatching(cause)])
  })
})

testOnPostgres('it drops its own databases and no other, also after Ctrl-C', async () => {
  const { url, pool } = await startPostgres()
  await pool.query('CREATE DATABASE chainfold_check_mine')
  const names = async () => (await pool.query('SELECT datname FROM pg_database ORDER BY 1')).rows
  const before = await names()
  const flags = ['--postgres', url, '--tables', 'logs']
  expect(await verdictOf(flags)).toMatchObject({ code: 0 })
  expect(await verdictOf(flags, ['never-undoes'])).toMatchObject({ code: 1 })
  expect(await verdictOf([...flags, '--tables', 'log', '--start-timeout', '3'])).toMatchObject({
    code: 2,
    message: expect.stringMatching(/no table "log". There are: public.logs/),
  })

  const { running, instances } = start([...flags, '--runs', '100'])
  await eventually(() => expect(instances().length).toBeGreaterThan(1))
  running.child.kill('SIGINT')
  expect(await running.ended).toEqual([130, null])
  expectNothingLeft(instances())
  expect(await names()).toEqual(before)
})

test.each([
  ['{"a":123456789012345678901}', '{"a":123456789012345678902}', false],
  ['[{"a":1},{"a":2}]', '\uFEFF[{"a":2},\r\n{"a":1}]', true],
  ['a|1\nb|2\n', 'b|2\r\na|1', true],
  ['a|1\na|1\n', 'a|1\n', false],
  ['[1,2]', '[2,1]', false],
])('the outputs %j and %j are one state: %s', (one, other, isSame) => {
  const [a, b] = [one, other].map((text) => JSON.stringify(sortRows(parseState(text))))
  expect(a === b).toBe(isSame)
})
