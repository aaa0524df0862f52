import { isThenable } from '../core/checks.js'
import { messageOf } from '../core/errors.js'
import { TIME_IS_UP, within } from '../core/waiting.js'

/** The indexer threw or hung. Anything else that is thrown is a fault in how the check was called. */
export class Misbehaviour extends Error {
  readonly reason: 'error' | 'timeout'
  /** What a process printed last. */
  output?: string

  constructor(reason: 'error' | 'timeout', message: string, cause?: unknown) {
    super(message, { cause })
    this.reason = reason
  }
}

export const threw = (what: string, error: unknown): Misbehaviour =>
  new Misbehaviour('error', `${what} threw: ${messageOf(error)}`, error)

export const tooSlow = (problem: string, option = 'timeoutMs'): Misbehaviour =>
  new Misbehaviour('timeout', `${problem}. If it is only slow, raise \`${option}\``)

/** Makes one call of the indexer, with a time limit. */
export async function guarded<R>(
  what: string,
  ms: number,
  call: () => R,
  option?: string,
): Promise<Awaited<R>> {
  try {
    const result = call()
    const answer = isThenable(result) ? await within(ms, result) : result
    if (answer === TIME_IS_UP) throw tooSlow(`${what} took over ${ms} ms`, option)
    return answer as Awaited<R>
  } catch (error) {
    throw error instanceof Misbehaviour ? error : threw(what, error)
  }
}
