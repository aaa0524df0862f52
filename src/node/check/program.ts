import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { stripVTControlCharacters } from 'node:util'
import { within } from '../../core/waiting.js'

const MAX_OUTPUT_KEPT = 2000
/** How long a program has to end by itself, once it has been asked to. */
const GRACE_MS = 5000
/** For the last of its output, if something that it started still holds the pipe. */
const DRAIN_MS = 200

export interface Program {
  /** Like `ended with code 1`, once it has. */
  getEnding(): string | undefined
  getOutput(): string
  /** SIGTERM, and SIGKILL if that is not enough. */
  stop(): Promise<void>
  /** The signal is sent before this returns. */
  kill(): Promise<void>
}

/** Starts a program in a group of its own, so that what `npm` or a script starts can be ended with it. */
export function launch(
  [program = '', ...args]: readonly string[],
  env: Record<string, string>,
): Program {
  const hasGroup = process.platform !== 'win32'
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    detached: hasGroup,
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  let output = ''
  let ending: string | undefined
  let isGone = false
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output = (output + text).slice(-MAX_OUTPUT_KEPT)
    })
  }
  const closed = once(child, 'close').catch(() => {})
  const ended = once(child, 'exit')
    .then(
      ([code, signal]) =>
        within(DRAIN_MS, closed).then(() => `ended with ${signal ?? `code ${code}`}`),
      (error) => `could not start: ${error.message}`,
    )
    .then((text) => {
      ending = text
    })

  function send(signal: NodeJS.Signals): void {
    try {
      if (!isGone && child.pid !== undefined)
        process.kill(hasGroup ? -child.pid : child.pid, signal)
    } catch {
      // The whole group has ended by itself.
    }
  }

  async function kill(): Promise<void> {
    send('SIGKILL')
    // Its number may go to another process now.
    isGone = true
    await ended
    await within(GRACE_MS, closed)
  }

  return {
    getEnding: () => ending,
    getOutput() {
      const text = stripVTControlCharacters(output)
      return output.length < MAX_OUTPUT_KEPT ? text : text.slice(text.indexOf('\n') + 1)
    },
    async stop() {
      send('SIGTERM')
      await within(GRACE_MS, closed)
      await kill()
    },
    kill,
  }
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Runs `cleanUp` if this process is about to end, as on Ctrl-C. Gives a function that takes it back. */
export function beforeExit(cleanUp: () => void): () => void {
  function onSignal(signal: NodeJS.Signals): void {
    cleanUp()
    cancel()
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
  function cancel(): void {
    process.off('exit', cleanUp)
    for (const signal of SIGNALS) process.off(signal, onSignal)
  }
  process.once('exit', cleanUp)
  for (const signal of SIGNALS) process.on(signal, onSignal)
  return cancel
}
