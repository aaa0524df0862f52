import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const folderOf = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url))

const PROGRAMS = [
  { folder: 'python', path: '', maxSeconds: 60, command: 'python3 indexer.py' },
  {
    folder: 'ponder',
    path: '/accounts',
    maxSeconds: 300,
    command:
      'env PONDER_TELEMETRY_DISABLED=true DATABASE_DIRECTORY={DATA_DIR} node_modules/.bin/ponder start --schema app --hostname 127.0.0.1',
  },
]

/** Prints how long the default `chainfold check` takes to pass, and returns whether that meets the targets. */
export function measureCommand(): boolean {
  const verdicts = PROGRAMS.map(({ folder, path, maxSeconds, command }) => {
    const cwd = folderOf(`examples/${folder}`)
    spawnSync('npm', ['install', '--no-save', '--ignore-scripts'], { cwd })
    const flags = ['--read-url', `http://127.0.0.1:{PORT}${path}`, '--', ...command.split(' ')]
    const began = performance.now()
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [folderOf('dist/cli.js'), 'check', ...flags],
      { cwd },
    )
    if (status !== 0) throw new Error(`examples/${folder} did not pass.\n${stderr}${stdout}`)
    const seconds = (performance.now() - began) / 1000
    console.log(`chainfold check passes examples/${folder} in ${Math.round(seconds)} s.`)
    return seconds <= maxSeconds
  })
  return !verdicts.includes(false)
}
