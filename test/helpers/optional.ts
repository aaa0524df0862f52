import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { test } from 'vitest'

/** `test`, for something that a machine may lack: skipped with a notice, but a failure in CI. */
export function testIf(isThere, what) {
  if (isThere) return test
  const notice = `${what} is missing: see CONTRIBUTING.md.`
  return (name) =>
    test(name, ({ skip }) => {
      if (process.env.CI) throw new Error(notice)
      process.stderr.write(`Skipped "${name}". ${notice}\n`)
      skip(notice)
    })
}

export function publicData(name) {
  const directory = resolve(import.meta.dirname, '../../../shared/data', name)
  return { directory, test: testIf(existsSync(directory), `../shared/data/${name}`) }
}
