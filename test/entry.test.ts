import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import * as chainfold from 'chainfold'
import * as coin from 'chainfold/coin'
import * as ethereum from 'chainfold/ethereum'
import * as graphql from 'chainfold/graphql'
import * as node from 'chainfold/node'
import * as postgres from 'chainfold/postgres'
import * as react from 'chainfold/react'
import * as testing from 'chainfold/testing'
import { expect, test } from 'vitest'
import { bundle, serveInChromium, testInChromium } from './helpers/chromium.js'
import { firstProgram } from './helpers/docs.js'
import { PINNED_HASHES, PINNED_RACE, pinnedRace, pinnedStory } from './helpers/pinned.js'

test('exports these names and no others', () => {
  expect(Object.keys(chainfold).sort()).toEqual([
    'ChainfoldError',
    'EffectError',
    'InvalidActionError',
    'InvalidBlockError',
    'PeerError',
    'ReducerError',
    'ReorgTooDeepError',
    'ScenarioError',
    'SourceError',
    'StorageError',
    'UsageError',
    'actionsOf',
    'batch',
    'broadcastChannelTransport',
    'confidenceOf',
    'createChain',
    'createNetwork',
    'createRecording',
    'createReplay',
    'createStore',
    'createTracker',
    'defineReducer',
    'drawTree',
    'effectsMiddleware',
    'eventEmitterMiddleware',
    'gossipMiddleware',
    'hashHeader',
    'indexedDbStorage',
    'invertPatches',
    'loadChain',
    'memoryStorage',
    'memoryTransport',
    'observe',
    'observeActions',
    'observeStatus',
    'openChain',
    'openStore',
    'parseScenario',
    'proofOfStake',
    'proofOfWork',
    'proveTransaction',
    'revertChance',
    'saveChain',
    'scenarioToTypeScript',
    'scenarios',
    'stateAt',
    'submit',
    'table',
    'toJson',
    'toJsonPatch',
    'upgradeReducer',
    'verifyProof',
    'webSocketTransport',
  ])
  expect(Object.keys(coin).sort()).toEqual([
    'CoinError',
    'createLightClient',
    'createWallet',
    'defineCoin',
    'verifySignature',
  ])
  expect(Object.keys(ethereum).sort()).toEqual([
    'LogDecodeError',
    'RpcError',
    'createProvider',
    'decodeLogs',
    'eventsOf',
    'observeBalance',
    'observeCall',
    'pickAbi',
    'rpcSource',
  ])
  expect(Object.keys(testing).sort()).toEqual([
    'ReorgSafetyError',
    'StorageCheckError',
    'checkReducers',
    'checkReorgSafety',
    'checkStorage',
    'providerIndexer',
  ])
  expect(Object.keys(react).sort()).toEqual([
    'useChainSelector',
    'useObservable',
    'useStatus',
    'useTransactions',
  ])
  expect(Object.keys(postgres)).toEqual(['postgresStorage'])
  expect(Object.keys(graphql).sort()).toEqual(['createSchema', 'graphql'])
  expect(Object.keys(node).sort()).toEqual([
    'fileStorage',
    'processIndexer',
    'providerIndexer',
    'startNode',
    'startRelay',
    'webSocketTransport',
  ])
})

const publicTypes = () =>
  readdirSync('dist')
    .filter((name) => name.endsWith('.d.ts'))
    .map((name) => readFileSync(join('dist', name), 'utf8'))
    .join('')
    .replace(/\/\*.*?\*\//gs, '')

test('has no `any` in its types', () => {
  const types = publicTypes()
  expect(types).toContain('declare function createChain')
  expect(types).not.toMatch(/\bany\b/)
})

test('loads ox and ws only for the entries that need them', () => {
  function packagesOf(file, seen = new Set()) {
    if (seen.has(file)) return []
    seen.add(file)
    return [
      ...readFileSync(join('dist', file), 'utf8').matchAll(/(?:from|^import) "(.*)";$/gm),
    ].flatMap(([, from]) =>
      from.startsWith('.') ? packagesOf(from.slice(2), seen) : from.replace(/^(@?[^/]+).*/, '$1'),
    )
  }
  expect(new Set(packagesOf('index.js'))).toEqual(new Set(['@noble', 'immer', 'mitt', 'redux']))
  expect(packagesOf('ethereum.js')).toContain('ox')
  expect([
    ...packagesOf('cli.js').filter((name) => name === 'ox'),
    ...packagesOf('ethereum.js').filter((name) => name === 'ws'),
  ]).toEqual([])
})

test('bundles the first program for a browser in at most 37.3 kB, gzipped', () => {
  expect(gzipSync(bundle(firstProgram())).length).toBeLessThanOrEqual(37_300)
})

testInChromium('runs in Chromium, with the same hashes, histories and error names', async () => {
  const openTab = await serveInChromium(`${firstProgram()}
    import { createNetwork } from 'chainfold'
    let name
    try { chain.reorg({ depth: 99 }) } catch (error) { name = error.name }
    const carol = store.getState().token.balances.get('carol')
    const hashes = [...(${pinnedStory})(createChain), (${pinnedRace})(createNetwork)]
    document.body.textContent = [carol, name, ...hashes].join(' ')`)
  expect(await (await openTab()).textContent('body')).toBe(
    `30 UsageError ${PINNED_HASHES.join(' ')} ${PINNED_RACE}`,
  )
})
