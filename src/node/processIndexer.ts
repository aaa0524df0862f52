import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createChain } from '../chain/createChain.js'
import { check, checkOptions, isFunction } from '../core/checks.js'
import { createProvider } from '../ethereum/provider/createProvider.js'
import { PROVIDER_OPTIONS } from '../ethereum/provider/options.js'
import type { ProviderOptions } from '../ethereum/provider/types.js'
import type { CreateIndexer, IndexerContext } from '../testing/types.js'
import { startNode } from './ethereumNode/startNode.js'
import { listen } from './listen.js'

const MAX_OUTPUT_KEPT = 2000
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** What one run of the process is given. */
export interface ProcessPlace {
  /** The node to follow. */
  readonly url: string
  readonly wsUrl: string
  /** A free port, for the process to answer on. */
  readonly port: number
  /** Empty at first, and kept through a restart. */
  readonly directory: string
}

/** The options of `processIndexer`. */
export interface ProcessIndexerOptions extends Omit<ProviderOptions, 'faults'> {
  /** The program and its arguments. No shell reads them. */
  command(place: ProcessPlace): readonly string[]
  /** Added to this process's own. */
  env?(place: ProcessPlace): Record<string, string>
  /** The hash of the newest block that the process has dealt with. An error means "not yet". */
  head(place: ProcessPlace): string | undefined | PromiseLike<string | undefined>
  read(place: ProcessPlace): unknown
}

/**
 * Makes the `indexer` of `checkReorgSafety` for a program that takes a URL and polls by itself.
 *
 * @example
 * indexer: processIndexer({ contracts, command: ({ url, port }) => ['./indexer', url, `${port}`], head, read })
 */
export function processIndexer(options: ProcessIndexerOptions): CreateIndexer {
  checkOptions('processIndexer', options, [
    ...PROVIDER_OPTIONS.filter((name) => name !== 'faults'),
    'command',
    'env',
    'head',
    'read',
  ])
  const { command, env = () => ({}), head, read, ...providerOptions } = options
  for (const [name, given] of Object.entries({ command, env, head, read }))
    check(isFunction(given), name, 'a function', given)
  createProvider(createChain(), providerOptions)

  return async (chain, context) => {
    const node = await startNode(chain, providerOptions)
    context.onFinished(node.close)
    const place = {
      url: node.url,
      wsUrl: node.wsUrl,
      port: await freePort(),
      directory: directoryOf(context),
    }
    const child = launch(command(place), env(place))
    return {
      async head() {
        child.checkAlive()
        try {
          return await head(place)
        } catch {
          return undefined
        }
      },
      read: () => read(place),
      close: child.kill,
      setFaults: node.provider.setFaults,
    }
  }
}

function launch(
  [program = '', ...args]: readonly string[],
  env: Record<string, string>,
): { checkAlive(): void; kill(): Promise<void> } {
  // A group of its own, so that what `npm` or a script starts can be ended with it.
  const hasGroup = process.platform !== 'win32'
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    detached: hasGroup,
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  let output = ''
  let ending: string | undefined
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      output = (output + text).slice(-MAX_OUTPUT_KEPT)
    })
  }
  const ended = once(child, 'close')
    .then(
      ([code, signal]) => `ended with ${signal ?? `code ${code}`}`,
      (error) => `could not start: ${error.message}`,
    )
    .then((text) => {
      ending = text
    })

  function killNow(): void {
    if (ending || child.pid === undefined) return
    try {
      process.kill(hasGroup ? -child.pid : child.pid, 'SIGKILL')
    } catch {
      // It has just ended by itself.
    }
  }
  // In its own group it does not hear Ctrl-C, so it has to be ended from here.
  function onSignal(signal: NodeJS.Signals): void {
    killNow()
    stopWatching()
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
  function stopWatching(): void {
    process.off('exit', killNow)
    for (const signal of SIGNALS) process.off(signal, onSignal)
  }
  process.once('exit', killNow)
  for (const signal of SIGNALS) process.on(signal, onSignal)

  return {
    checkAlive() {
      if (ending) throw new Error(`the process ${ending}.\n${output}`)
    },
    async kill() {
      stopWatching()
      killNow()
      await ended
    },
  }
}

function directoryOf({ saved, onFinished }: IndexerContext): string {
  if (!saved.has('directory')) {
    const directory = mkdtempSync(join(tmpdir(), 'chainfold-'))
    saved.set('directory', directory)
    onFinished(() => rmSync(directory, { recursive: true, force: true }))
  }
  return saved.get('directory') as string
}

async function freePort(): Promise<number> {
  const server = createServer()
  const address = await listen(server, {})
  await once(server.close(), 'close')
  return Number(address.split(':').at(-1))
}
