import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** Prints how long the default `chainfold check` takes to pass, and returns whether that meets the targets. */
export function measureCommand(): boolean {
  const isPythonQuick = passesIn(60, 'Python', installed('python'), ['npm', 'run', 'check'])

  // Without its read the app has no fault, so all the stories are played.
  const [app, copy] = [installed('ponder-factory'), mkdtempSync(join(tmpdir(), 'ponder-'))]
  cpSync(app, copy, { recursive: true, filter: (path) => !path.endsWith('node_modules') })
  symlinkSync(join(app, 'node_modules'), join(copy, 'node_modules'))
  const handlers = join(copy, 'src/index.ts')
  writeFileSync(handlers, readFileSync(handlers, 'utf8').replace(/await client.*/, '0n'))
  try {
    return passesIn(300, 'Ponder', copy, ['pg_virtualenv', '-t', 'sh', 'check.sh']) && isPythonQuick
  } finally {
    rmSync(copy, { recursive: true })
  }
}

function installed(example: string): string {
  const cwd = fileURLToPath(new URL(`../examples/${example}`, import.meta.url))
  spawnSync('npm', ['install', '--no-save', '--ignore-scripts'], { cwd })
  return cwd
}

function passesIn(
  maxSeconds: number,
  name: string,
  cwd: string,
  [program, ...args]: string[],
): boolean {
  const began = performance.now()
  const { status, stdout, stderr, error } = spawnSync(program as string, args, { cwd })
  if (status !== 0) throw new Error(`${name} did not pass.\n${error ?? `${stderr}${stdout}`}`)
  const seconds = (performance.now() - began) / 1000
  console.log(`chainfold check passes ${name} in ${Math.round(seconds)} s.`)
  return seconds <= maxSeconds
}
