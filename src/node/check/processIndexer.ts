import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { type Chain, createChain } from '../../chain/surface.js'
import { check, checkOptions, isFunction } from '../../core/checks.js'
import { sleep } from '../../core/waiting.js'
import type { Abi } from '../../ethereum/abi/readAbi.js'
import { createProvider } from '../../ethereum/provider/createProvider.js'
import { PROVIDER_OPTIONS } from '../../ethereum/provider/options.js'
import type { ProviderOptions } from '../../ethereum/provider/types.js'
import { Misbehaviour } from '../../testing/guard.js'
import { type FaultsNow, withHarness, withTraits } from '../../testing/harness.js'
import { type NodeWatch, watchNode } from '../../testing/nodeWatch.js'
import type { CreateIndexer, Head, IndexerContext } from '../../testing/types.js'
import { serveProvider } from '../ethereumNode/startNode.js'
import { listen } from '../listen.js'
import { beforeExit, launch, type Program } from './program.js'

/** A supervisor gives up on a program that fails this often at one head, with no fault to blame. */
const MAX_FAILURES = 8

/** What one instance of the program is given. All of it stays the same through a restart. */
export interface ProcessPlace {
  /** The node to follow. */
  readonly url: string
  readonly wsUrl: string
  /** A free port, for the process to answer on. */
  readonly port: number
  /** Empty at first. */
  readonly directory: string
  /** A name that no other instance has, fit for a database. */
  readonly id: string
}

/** The options of `processIndexer`. */
export interface ProcessIndexerOptions<Abis extends readonly Abi[] = readonly Abi[]>
  extends Omit<ProviderOptions<Abis>, 'faults'> {
  /** The program and its arguments. No shell reads them. */
  command(place: ProcessPlace): readonly string[]
  /** Added to this process's own. */
  env?(place: ProcessPlace): Record<string, string>
  /** The hash or the number of the newest block that it has dealt with. An error means "not yet". */
  head?(place: ProcessPlace): Head | PromiseLike<Head>
  read(place: ProcessPlace): unknown
  /** Before an instance first starts, and after it has ended for good. Both may be async. */
  setUp?(place: ProcessPlace): unknown
  tearDown?(place: ProcessPlace): unknown
  /** Starts the program again whenever it exits. Under `faults` that is always done. */
  supervise?: boolean
}

const OWN_OPTIONS = ['command', 'env', 'head', 'read', 'setUp', 'tearDown', 'supervise']

interface Site {
  readonly place: ProcessPlace
  readonly watch: NodeWatch
  program?: Program
}

/**
 * Makes the `indexer` of `checkReorgSafety` for a program that takes a URL and polls by itself.
 *
 * @example
 * indexer: processIndexer({ contracts, command: ({ url, port }) => ['./indexer', url, `${port}`], read })
 */
export function processIndexer<const Abis extends readonly Abi[]>(
  options: ProcessIndexerOptions<Abis>,
): CreateIndexer
export function processIndexer(options: ProcessIndexerOptions): CreateIndexer {
  checkOptions('processIndexer', options, [
    ...PROVIDER_OPTIONS.filter((name) => name !== 'faults'),
    ...OWN_OPTIONS,
  ])
  const {
    command,
    env,
    head,
    read,
    setUp,
    tearDown,
    supervise = false,
    ...providerOptions
  } = options
  for (const [name, given] of Object.entries({ command, read }))
    check(isFunction(given), name, 'a function', given)
  for (const [name, given] of Object.entries({ env, head, setUp, tearDown }))
    check(given === undefined || isFunction(given), name, 'a function', given)
  check(typeof supervise === 'boolean', 'supervise', 'true or false', supervise)
  createProvider(createChain(), providerOptions)
  const sites = new WeakMap<IndexerContext, Site>()

  async function openSite(chain: Chain, { onFinished }: IndexerContext): Promise<Site> {
    const watch = watchNode(chain, providerOptions)
    const { url, wsUrl, close } = await serveProvider(watch.provider)
    onFinished(close)
    const port = await freePort()
    const directory = mkdtempSync(join(tmpdir(), 'chainfold-'))
    const id = `chainfold_check_${randomBytes(8).toString('hex')}`
    const site: Site = { watch, place: { url, wsUrl, port, directory, id } }
    function clear(): void {
      // In its own group it does not hear Ctrl-C.
      void site.program?.kill()
      rmSync(directory, { recursive: true, force: true, maxRetries: 5 })
    }
    const cancel = beforeExit(clear)
    onFinished(() => {
      clear()
      cancel()
    })
    // Also after a set-up that failed halfway.
    onFinished(() => tearDown?.(site.place))
    await setUp?.(site.place)
    return site
  }

  const create: CreateIndexer = async (chain, context) => {
    const site = sites.get(context) ?? (await openSite(chain, context))
    sites.set(context, site)
    const { place, watch } = site
    const start = (): Program => (site.program = launch(command(place), env?.(place) ?? {}))
    watch.reset()
    let program = start()
    let failures = { count: 0, head: '' }

    async function checkAlive(faults: FaultsNow): Promise<'restarted' | undefined> {
      const ending = program.getEnding()
      if (!ending) return undefined
      const { hash } = chain.getLastBlock()
      const isFailure = ending !== 'ended with code 0'
      failures = {
        count: (failures.head === hash ? failures.count : 0) + Number(isFailure && faults !== 'on'),
        head: hash,
      }
      const isSupervised = supervise || faults !== 'none'
      if (!isSupervised || !watch.hasEverAsked() || failures.count > MAX_FAILURES)
        throw new Misbehaviour('error', `the process ${ending}.`)
      await program.kill()
      await sleep(50 * failures.count)
      if (isFailure) watch.reset()
      program = start()
      return 'restarted'
    }

    async function headOrNothing(): Promise<Head> {
      try {
        return await head?.(place)
      } catch {
        return undefined
      }
    }

    const indexer = {
      head: head && headOrNothing,
      read: () => read(place),
      close: () => program.stop(),
      setFaults: watch.provider.setFaults,
    }
    return withHarness(indexer, {
      watch,
      checkAlive,
      kill: () => program.kill(),
      getOutput: () => program.getOutput(),
    })
  }
  return withTraits(create, { isProcess: true, finality: options.finality })
}

async function freePort(): Promise<number> {
  const server = createServer()
  const address = await listen(server, {})
  await once(server.close(), 'close')
  return Number(address.split(':').at(-1))
}
