import { createServer } from 'node:http'
import { join, parse, resolve } from 'node:path'
import { check, isCount } from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import { type Effect, effectsMiddleware } from '../../middleware/surface.js'
import { type DurableStore, openStore } from '../../storage/surface.js'
import { internalsOf } from '../../store/surface.js'
import { MAX_CONNECTIONS } from '../allowance.js'
import type { Flags } from '../commandLine/command.js'
import { listenOptionsOf, numberOf, onExit } from '../commandLine/listenFlags.js'
import { listen } from '../listen.js'
import { createOriginCheck } from '../origins.js'
import { fileStorage } from '../storage/fileStorage.js'
import type { IndexerConfig } from './config.js'
import { createDisplay, type Display } from './display.js'
import { loadConfig } from './loadConfig.js'
import { createProgressMeter } from './progress.js'
import { createRoutes } from './routes.js'
import { findMissingPackages, serveGraphql } from './serveGraphql.js'

/** Resolves once the indexer has stopped, after a signal. */
export async function runIndexer(file: string, flags: Flags): Promise<void> {
  const replayFrom = numberOf(flags.replay)
  check(replayFrom === undefined || isCount(replayFrom), '--replay', 'a block number', replayFrom)
  const listenOptions = listenOptionsOf(flags)
  const isAllowed = createOriginCheck(listenOptions)
  const config = await loadConfig(file)
  const missing = await findMissingPackages()
  if (missing && config.graphql) throw missing

  const display = createDisplay()
  // The port comes first, since a replay changes what is stored.
  const server = createServer((_, response) => response.writeHead(503).end('{"phase":"opening"}\n'))
  server.maxConnections = MAX_CONNECTIONS
  const address = await listen(server, listenOptions)
  const store = await open(file, config, replayFrom, display)
  const stopped = new Promise<void>(onExit)
  try {
    const isVouchedFor = replayFrom !== undefined || flags['same-results'] === true
    // Node can be built without its inspector, and the indexer must run there too.
    const warning = await import('./watchCode.js')
      .then(({ watchCode }) => watchCode(store, isVouchedFor))
      .catch((error) => `A change to the reducers' code would go unnoticed: ${messageOf(error)}`)
    const graphql = missing ?? (await serveGraphql(store, config.graphql))
    let isPaused = false
    const measure = createProgressMeter(() => {
      const status = store.getStatus()
      return status.phase === 'idle'
        ? { ...status, phase: isPaused ? 'paused' : 'syncing' }
        : status
    }, internalsOf(store).undoWindow.getFirstHeight)
    const pausing = (wanted: boolean) => (): void => {
      isPaused = wanted
      store[wanted ? 'stop' : 'start']()
    }
    function getStatus(): { phase: string } {
      const { lastError } = store.getStatus()
      return Object.assign(measure(), {
        lastError: lastError === undefined ? undefined : String(lastError),
        warning,
      })
    }
    server.removeAllListeners('request')
    server.on(
      'request',
      createRoutes({ getStatus, pause: pausing(true), start: pausing(false), graphql, isAllowed }),
    )

    console.log(`http://${address}`)
    if (missing) display.say(`There is no /graphql. ${missing.message}`)
    if (warning) display.say(warning)
    store.start()
    const hide = display.show(measure)
    await stopped
    hide()
  } finally {
    server.close()
    server.closeAllConnections()
    await store.close()
  }
  display.say(
    `Stopped. All is saved${store.getHead() ? `, up to block ${store.getHead()?.number}` : ''}.`,
  )
}

function open(
  file: string,
  config: IndexerConfig,
  replayFrom: number | undefined,
  display: Display,
): Promise<DurableStore> {
  const { effects, effectRetry, graphql: _, middleware = [], onError, ...options } = config
  const { dir, name } = parse(resolve(file))
  check(Array.isArray(middleware), 'middleware', 'an array of functions', middleware)
  return openStore({
    ...options,
    storage: options.storage ?? fileStorage(join(dir, '.chainfold', name)),
    middleware: effects
      ? [...middleware, effectsMiddleware(effects as readonly Effect[], { retry: effectRetry })]
      : middleware,
    replayFrom,
    onError(error) {
      display.complain(error)
      onError?.(error)
    },
  })
}
