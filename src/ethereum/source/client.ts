import { SourceError } from '../../core/errors.js'
import { Cancellation, retry, TIME_IS_UP, within } from '../../core/waiting.js'
import { kindOf, readError, toOwnError } from './readError.js'
import type { Channel } from './types.js'

const MAX_RATE_LIMITS = 8
const FIRST_BACKOFF_MS = 250
/** A node that asks for a longer pause gets it, but requests fail in the meantime instead of waiting. */
const MAX_WAIT_MS = 60_000

/** Asks a node politely: a few requests at a time, each with a timeout, and none while it says to wait. */
export interface Client {
  /** Throws `RpcError` for the node's own errors, and `SourceError` for any other. */
  request(method: string, ...params: unknown[]): Promise<unknown>
  /** A pause that `close` ends. */
  sleep(ms: number): Promise<unknown>
  /** Whether the work has settled within `timeoutMs`. It rejects if the work does. */
  isDoneInTime(work: Promise<unknown>): Promise<boolean>
  close(): void
}

export function createClient(
  channel: Channel,
  {
    timeoutMs,
    concurrency,
    redact,
  }: { timeoutMs: number; concurrency: number; redact(text: string): string },
): Client {
  const inLine: (() => void)[] = []
  const closing = new Cancellation()
  let freeSlots = concurrency
  let pausedUntil = 0
  let pauseReason = ''

  /** Like `within`, but it throws once the client is closed. */
  async function whileOpen<T>(ms: number, work?: () => Promise<T>): Promise<T | typeof TIME_IS_UP> {
    const result = closing.isCancelled ? TIME_IS_UP : await within(ms, work?.(), closing)
    if (closing.isCancelled) throw new SourceError('this source is closed. Create another one')
    return result
  }

  async function waitOutPause(method: string): Promise<void> {
    for (let left = pausedUntil - Date.now(); left > 0; left = pausedUntil - Date.now()) {
      if (left > MAX_WAIT_MS)
        throw toOwnError(method, {
          kind: 'pause',
          words: `the node has asked for a pause of another ${Math.ceil(left / 1000)} s: ${pauseReason}`,
        })
      await whileOpen(left)
    }
  }

  async function sendOnce(method: string, params: unknown[]): Promise<unknown> {
    // Not every provider heeds a signal.
    const controller = new AbortController()
    let result: unknown = TIME_IS_UP
    try {
      result = await whileOpen(timeoutMs, async () =>
        channel.request(method, params, controller.signal),
      )
    } finally {
      if (result === TIME_IS_UP) controller.abort()
    }
    if (result === TIME_IS_UP)
      throw new SourceError(`no answer in ${timeoutMs} ms. Check the node, or raise \`timeoutMs\``)
    // Some gateways send their complaint as the result.
    if (typeof result === 'string' && /\s/.test(result))
      throw new SourceError(`the node answered: ${result}`)
    return result
  }

  const isHopeless = (error: unknown): boolean => kindOf(error) !== 'rate limit'

  const send = (method: string, params: unknown[]): Promise<unknown> =>
    retry({ attempts: MAX_RATE_LIMITS, isHopeless }, async (attempt) => {
      // The pause is for all requests, so it is not the retry's own delay.
      await waitOutPause(method)
      try {
        return await sendOnce(method, params)
      } catch (thrown) {
        const error = readError(thrown)
        if (error.kind === 'rate limit') {
          const { retryAfter = (FIRST_BACKOFF_MS * 2 ** (attempt - 1)) / 1000 } = error
          pausedUntil = Math.max(pausedUntil, Date.now() + retryAfter * 1000)
          pauseReason = redact(error.words)
        }
        throw toOwnError(method, { ...error, words: redact(error.words) })
      }
    })

  return {
    async request(method, ...params) {
      if (freeSlots > 0) freeSlots--
      else await new Promise<void>((resolve) => inLine.push(resolve))
      try {
        return await send(method, params)
      } finally {
        const next = inLine.shift()
        if (next) next()
        else freeSlots++
      }
    },
    sleep: (ms) => whileOpen(ms),
    isDoneInTime: async (work) => (await whileOpen(timeoutMs, () => work)) !== TIME_IS_UP,
    close() {
      closing.cancel()
      channel.close?.()
    },
  }
}
