// Runs `chainfold check` on the right indexer, and on each slip. SEEDS=0,1,2 tries more seeds.
import { equal, ok } from 'node:assert'
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { slips, withSlip } from './slips.js'

const folder = mkdtempSync(join(tmpdir(), 'python-'))
after(() => rmSync(folder, { recursive: true }))
const story = join(folder, 'story.json')

/** A wrong state need not be waited out for long here, and a slow machine gets the time to shrink it. */
const QUICK = ['--timeout', '1', '--shrink-time', '150']

function check(file, ...flags) {
  const read = ['--read-url', 'http://127.0.0.1:{PORT}']
  const args = ['check', '--json', '--out', story, ...flags, ...read, '--', 'python3', file]
  const { status, stdout } = spawnSync('node_modules/.bin/chainfold', args, { encoding: 'utf8' })
  return { status, stdout, ...JSON.parse(stdout) }
}

for (const seed of (process.env.SEEDS ?? '0').split(',')) {
  test(`the right indexer passes, on seed ${seed}`, () => {
    const { status, stdout } = check('indexer.py', '--seed', seed)
    equal(status, 0, stdout)
  })

  for (const name of Object.keys(slips)) {
    test(`one that ${name} is found, on seed ${seed}`, (context) => {
      const file = join(folder, 'indexer.py')
      writeFileSync(file, withSlip(readFileSync('indexer.py', 'utf8'), name))
      const { status, stdout, scenario } = check(file, '--seed', seed, ...QUICK)
      equal(status, 1, stdout)
      const blocks = scenario.steps.flatMap((step) => step.blocks ?? [step.actions ?? []])
      const transactions = blocks.flat().length
      context.diagnostic(`${blocks.length} blocks, ${transactions} transactions`)
      ok(transactions <= 4, `${transactions} transactions are left.`)
      equal(check(file, '--scenario', story, ...QUICK).status, 1)
    })
  }
}
