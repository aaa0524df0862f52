import { readdirSync, readFileSync } from 'node:fs'
import { posix, sep } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'

/** One thing that imports another: two files, or two folders. */
type Edge = readonly [from: string, to: string]

const architecture = readFileSync('docs/architecture.md', 'utf8')

/** The table in docs/architecture.md. `src/node` and `src/index.ts` may import anything. */
const ALLOWED = Object.fromEntries(
  Array.from(
    architecture.matchAll(/^\| `src\/(\w+)` \|[^|]*\| ([^|]*) \|/gm),
    ([, folder, list]) => [folder, list.split(', ')],
  ),
)

const PACKAGES = {
  coin: /^@noble\/curves\//,
  testing: /^fast-check$/,
  adapters: /^(react|graphql|pg)$/,
  ethereum: /^(ox\/.*|ws)$/,
}
const MAIN_PACKAGES = /^(redux|immer|mitt|@noble\/hashes\/.*)$/

/** Each of these may import only those before it. */
const STATE_ORDER = ['table', 'patches', 'draft']

const specifiersIn = (code: string): string[] =>
  ts.preProcessFile(code).importedFiles.map(({ fileName }) => fileName)

const files = (readdirSync('src', { recursive: true }) as string[])
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll(sep, '/'))
  .sort()

const imports = files.flatMap((file) =>
  specifiersIn(readFileSync(`src/${file}`, 'utf8')).map((name): Edge => [file, name]),
)

const fileEdges = imports
  .filter(([, name]) => name.startsWith('.'))
  .map(([file, name]): Edge => [file, posix.join(file, '..', name).replace(/\.js$/, '.ts')])

const topOf = (file: string): string => file.split('/')[0]

/** For each import that crosses between two folders of one parent, those two folders. */
function siblingEdges(edges: readonly Edge[]): Edge[] {
  return edges.flatMap((edge): Edge[] => {
    const [from, to] = edge.map((file) => file.split('/').slice(0, -1))
    const depth = from.findIndex((name, index) => name !== to[index])
    if (depth === -1 || depth === to.length) return []
    return [[from.slice(0, depth + 1).join('/'), to.slice(0, depth + 1).join('/')]]
  })
}

/** Walks depth first, and names a cycle for each import that leads back into the walk. */
function cyclesIn(edges: readonly Edge[]): string[] {
  const cycles = new Set<string>()
  const visited = new Set<string>()
  function visit(name: string, path: readonly string[]): void {
    if (path.includes(name)) cycles.add([...path.slice(path.indexOf(name)), name].join(' → '))
    if (visited.has(name)) return
    visited.add(name)
    for (const [from, to] of edges) if (from === name) visit(to, [...path, name])
  }
  for (const [from] of edges) visit(from, [])
  return [...cycles]
}

test('keeps each folder to the folders that the architecture allows', () => {
  for (const [from, to] of fileEdges) {
    const folder = topOf(from)
    expect(files, from).toContain(to)
    if (folder === 'node' || from === 'index.ts') continue
    expect([folder, ...(ALLOWED[folder] ?? [])], `${from} imports ${to}`).toContain(topOf(to))
  }
})

test('keeps the chain and the store apart', () => {
  expect([ALLOWED.chain, ALLOWED.state, ALLOWED.remote]).toEqual([['core'], ['core'], ['core']])
  expect(ALLOWED.store).toEqual(['core', 'state', 'remote'])
})

test('builds the coin on the public exports alone', () => {
  expect(ALLOWED.coin).toEqual(['index.ts'])
})

test('enters another folder only by its surface', () => {
  const isLoadedLate = /^node\/.* (ethereum|testing|adapters)\//
  const others = fileEdges
    .filter(
      ([from, to]) => from !== 'index.ts' && ![topOf(from), 'core', 'index.ts'].includes(topOf(to)),
    )
    .filter(([, to]) => to !== `${topOf(to)}/surface.ts`)
    .map((edge) => edge.join(' '))
  expect(others.filter((edge) => !isLoadedLate.test(edge))).toEqual([])
})

const filesWith = (pattern: RegExp): string[] =>
  files.filter((file) => pattern.test(readFileSync(`src/${file}`, 'utf8')))

test('has one global symbol, one sleep and one retry', () => {
  expect(filesWith(/Symbol\.for\('chainfold/)).toEqual(['core/seam.ts'])
  expect(filesWith(/setTimeout\((resolve|resume|giveUp)/)).toEqual(['core/waiting.ts'])
  expect(filesWith(/for \(let attempt/)).toEqual(['core/waiting.ts'])
})

test('opens the architecture with a reading path of at most 8 files and 900 lines', () => {
  const path = Array.from(architecture.matchAll(/^\| \d \| \[`([^`]+)`\]/gm), ([, file]) => file)
  const lines = path
    .map((file) => readFileSync(`src/${file}`, 'utf8'))
    .join('')
    .split('\n')
  expect(path).toHaveLength(8)
  expect(lines.length).toBeLessThanOrEqual(900)
})

test('keeps each folder to its packages', () => {
  for (const [file, name] of imports) {
    if (name.startsWith('.') || topOf(file) === 'node') continue
    expect(name, file).toMatch(PACKAGES[topOf(file)] ?? MAIN_PACKAGES)
  }
})

test('has no cycle among files', () => {
  expect(cyclesIn(fileEdges)).toEqual([])
})

test('has no cycle among sibling folders', () => {
  expect(cyclesIn(siblingEdges(fileEdges))).toEqual([])
})

test('keeps the folders of src/state in their order', () => {
  const rankOf = (folder: string): number => STATE_ORDER.indexOf(posix.basename(folder))
  const upward = siblingEdges(fileEdges).filter(
    ([from, to]) => from.startsWith('state/') && rankOf(from) < rankOf(to),
  )
  expect(upward).toEqual([])
})

test('sees every form of import, and none in a comment', () => {
  const code = `
    import type { A } from './a.js'
    import {
      b,
      type B,
    } from './b.js'
    export { c } from './c.js'
    export type {
      D,
    } from './d.js'
    export * from './e.js'
    import './f.js'
    const g = () => import('./g.js')
    type H = import('./h.js').H
    // import { i } from './i.js'`
  expect(specifiersIn(code)).toEqual([...'abcdefgh'].map((name) => `./${name}.js`))
})

test('finds a cycle of folders whose files have none', () => {
  const edges: Edge[] = [
    ['top/a/one.ts', 'top/b/deep/two.ts'],
    ['top/b/three.ts', 'top/a/four.ts'],
    ['top/a/one.ts', 'top/five.ts'],
  ]
  expect(cyclesIn(edges)).toEqual([])
  expect(cyclesIn(siblingEdges(edges))).toEqual(['top/a → top/b → top/a'])
})
