import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import * as chainfold from 'chainfold'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { codeIn } from './helpers/docs.js'
import { testIf } from './helpers/optional.js'
import { PINNED_HASHES, pinnedStory } from './helpers/pinned.js'

const bundle = (contents) =>
  buildSync({
    stdin: { contents, loader: 'ts', resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    platform: 'browser',
    write: false,
  }).outputFiles[0].text

test('exports these names and no others', () => {
  expect(Object.keys(chainfold).sort()).toEqual([
    'ChainfoldError',
    'InvalidActionError',
    'InvalidBlockError',
    'ReducerError',
    'ReorgTooDeepError',
    'SourceError',
    'UsageError',
    'createChain',
    'createStore',
    'defineReducer',
    'eventEmitterMiddleware',
    'invertPatches',
    'proofOfWork',
    'submit',
    'table',
    'toJson',
    'toJsonPatch',
  ])
})

test('has no `any` in its types', () => {
  const types = readFileSync('dist/index.d.ts', 'utf8').replace(/\/\*.*?\*\//gs, '')
  expect(types).toContain('declare function createChain')
  expect(types).not.toMatch(/\bany\b/)
})

test('keeps each folder to the imports that the architecture allows', () => {
  const allowed = {
    core: [],
    chain: ['core'],
    store: ['core'],
    middleware: ['core', 'chain', 'store'],
  }
  for (const [folder, others] of Object.entries(allowed)) {
    const files = readdirSync(`src/${folder}`, { recursive: true }).filter((name) =>
      name.endsWith('.ts'),
    )
    for (const file of files.map((name) => join('src', folder, name))) {
      for (const [, from] of readFileSync(file, 'utf8').matchAll(/ from '(.*)'$/gm)) {
        if (from.startsWith('.'))
          expect([folder, ...others], file).toContain(join(dirname(file), from).split(sep)[1])
        else expect(from, file).toMatch(/^(redux|immer|mitt|@noble\/hashes\/.*)$/)
      }
    }
  }
})

test('bundles the first program for a browser in at most 25 kB, gzipped', () => {
  expect(gzipSync(bundle(codeIn('README.md'))).length).toBeLessThanOrEqual(25_000)
})

const hasChromium = spawnSync('chromium', ['--version']).status === 0

testIf(hasChromium, 'chromium')('runs in Chromium, with the same hashes and error names', () => {
  const script = bundle(`${codeIn('README.md')}
    let name
    try { chain.reorg({ depth: 99 }) } catch (error) { name = error.name }
    const carol = store.getState().token.balances.get('carol')
    document.body.textContent = [carol, name, ...(${pinnedStory})(createChain)].join(' ')`)
  const directory = mkdtempSync(join(tmpdir(), 'chainfold-'))
  try {
    writeFileSync(join(directory, 'main.js'), script)
    writeFileSync(join(directory, 'index.html'), '<body><script src="main.js"></script>')
    const flags = [
      '--headless',
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      `--user-data-dir=${join(directory, 'profile')}`,
      // Chromium does not start as root with its sandbox on.
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ]
    const url = pathToFileURL(join(directory, 'index.html')).href
    const page = execFileSync('chromium', [...flags, '--dump-dom', url], {
      stdio: 'pipe',
      timeout: 120_000,
    })
    expect(String(page)).toContain(`30 UsageError ${PINNED_HASHES.join(' ')}`)
  } finally {
    rmSync(directory, { recursive: true, force: true, maxRetries: 5 })
  }
})
