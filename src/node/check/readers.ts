import { exec } from 'node:child_process'
import { isPlainObject } from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import { isContainer, show } from '../../testing/values.js'
import { fill, fillForShell, type Variables } from './variables.js'

/** 64 MiB. */
const MAX_STATE_BYTES = 67_108_864

export async function readUrl(
  template: string,
  variables: Variables,
  timeoutMs: number,
): Promise<unknown> {
  const url = fill(template, variables)
  const response = await fetch(url, { signal: AbortSignal.timeout(timeoutMs) }).catch((error) => {
    throw new Error(`${template} did not answer: ${messageOf(error.cause ?? error)}`)
  })
  const text = await response.text()
  if (!response.ok)
    throw new Error(`${template} answered ${response.status}: ${text.slice(0, 200)}`)
  return parseState(text)
}

export function readCommand(
  template: string,
  variables: Variables,
  timeout: number,
): Promise<unknown> {
  const options = {
    env: { ...process.env, ...variables },
    timeout,
    killSignal: 'SIGKILL',
    maxBuffer: MAX_STATE_BYTES,
  } as const
  return new Promise((resolve, reject) => {
    exec(fillForShell(template, variables), options, (error, output, errors) => {
      if (error)
        reject(
          new Error(
            `the read command ended with ${error.signal ?? `code ${error.code}`}: ${errors.trim().slice(-400)}`,
          ),
        )
      else resolve(parseState(output))
    }).stdin?.end()
  })
}

/** JSON, or else one row a line. A line is JSON, or else text. */
export function parseState(given: string): unknown {
  const text = given.replace(/^\uFEFF/, '')
  const lines = (): string[] => text.split(/\r?\n/).filter((line) => line.trim() !== '')
  return parseJson(text) ?? lines().map((line) => parseJson(line) ?? { line })
}

function parseJson(text: string): unknown {
  try {
    JSON.parse(text)
  } catch {
    return undefined
  }
  // A double would round a large amount, and so hide a difference in its last digits.
  const exact = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    /^-?\d{16,}$/.test(token) ? `"${token}"` : token,
  )
  return JSON.parse(exact)
}

/** A database gives its rows in any order, and in another one after a reorg. Lists of plain values keep theirs. */
export function sortRows(value: unknown): unknown {
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, sortRows(child)]))
  if (!Array.isArray(value)) return value
  const items = value.map(sortRows)
  if (!items.every(isContainer)) return items
  const keyed = items.map((row) => [show(row), row] as const)
  return keyed.sort(([a], [b]) => (a < b ? -1 : Number(a > b))).map(([, row]) => row)
}
