import { SourceError } from '../../core/errors.js'
import { readError, toOwnError } from './readError.js'
import type { Channel } from './types.js'

const MAX_RATE_LIMITS = 8
const FIRST_BACKOFF_MS = 250
/** A node that asks for a longer pause gets it, but requests fail in the meantime instead of waiting. */
const MAX_WAIT_MS = 60_000

const TIME_IS_UP = Symbol('time is up')

/** Asks a node politely: a few requests at a time, each with a timeout, and none while it says to wait. */
export interface Client {
  /** Throws `RpcError` for the node's own errors, and `SourceError` for any other. */
  request(method: string, ...params: unknown[]): Promise<unknown>
  /** A pause that `close` ends. */
  sleep(ms: number): Promise<void>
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
  /** Each ends one request or pause early. */
  const aborts = new Set<(error: Error) => void>()
  let freeSlots = concurrency
  let pausedUntil = 0
  let pauseReason = ''
  let isClosed = false

  /** Settles as `work` does, unless the time runs out or the client is closed. Not every provider heeds a signal. */
  async function within<T>(
    ms: number,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T | typeof TIME_IS_UP> {
    if (isClosed) throw closedError()
    const controller = new AbortController()
    let timer: ReturnType<typeof setTimeout> | undefined
    let abort: (error: Error) => void = () => {}
    try {
      return await new Promise((resolve, reject) => {
        abort = (error) => {
          reject(error)
          controller.abort()
        }
        aborts.add(abort)
        timer = setTimeout(() => {
          resolve(TIME_IS_UP)
          controller.abort()
        }, ms)
        work(controller.signal).then(resolve, reject)
      })
    } finally {
      clearTimeout(timer)
      aborts.delete(abort)
    }
  }

  async function sleep(ms: number): Promise<void> {
    await within(ms, () => new Promise(() => {}))
  }

  async function waitOutPause(method: string): Promise<void> {
    for (let left = pausedUntil - Date.now(); left > 0; left = pausedUntil - Date.now()) {
      if (left > MAX_WAIT_MS)
        throw toOwnError(method, {
          kind: 'pause',
          words: `the node has asked for a pause of another ${Math.ceil(left / 1000)} s: ${pauseReason}`,
        })
      await sleep(left)
    }
  }

  async function sendOnce(method: string, params: unknown[]): Promise<unknown> {
    const result = await within(timeoutMs, async (signal) =>
      channel.request(method, params, signal),
    )
    if (result === TIME_IS_UP)
      throw new SourceError(`no answer in ${timeoutMs} ms. Check the node, or raise \`timeoutMs\``)
    // Some gateways send their complaint as the result.
    if (typeof result === 'string' && /\s/.test(result))
      throw new SourceError(`the node answered: ${result}`)
    return result
  }

  async function send(method: string, params: unknown[]): Promise<unknown> {
    for (let limits = 0; ; limits++) {
      await waitOutPause(method)
      try {
        return await sendOnce(method, params)
      } catch (thrown) {
        const error = readError(thrown)
        if (error.kind === 'rate limit') {
          const { retryAfter = (FIRST_BACKOFF_MS * 2 ** limits) / 1000 } = error
          pausedUntil = Math.max(pausedUntil, Date.now() + retryAfter * 1000)
          pauseReason = redact(error.words)
        }
        if (error.kind !== 'rate limit' || limits === MAX_RATE_LIMITS - 1)
          throw toOwnError(method, { ...error, words: redact(error.words) })
      }
    }
  }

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
    sleep,
    isDoneInTime: async (work) => (await within(timeoutMs, () => work)) !== TIME_IS_UP,
    close() {
      isClosed = true
      for (const abort of aborts) abort(closedError())
      channel.close?.()
    },
  }
}

const closedError = (): SourceError => new SourceError('this source is closed. Create another one')
