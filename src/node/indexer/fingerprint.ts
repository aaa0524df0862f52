// A fingerprint covers all that a reducer can reach: its functions, and the helpers and constants
// that they name, in any of the user's files. A hash of the config would not do. It would miss
// those files, and take a new effect or a comment for a change.

import { createHash } from 'node:crypto'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import jsTokens from 'js-tokens'
import { callReducer } from '../../core/callReducer.js'
import { isBytes, isFunction, isObject, isPlainObject } from '../../core/checks.js'
import type { AnyReducer } from '../../core/types.js'
import { TableView } from '../../state/surface.js'
import { handlersOf, type Stage } from '../../store/surface.js'
import { type AnyFunction, type Closure, withClosures } from './closures.js'

/** One hash for each version of the reducer. */
export function fingerprintsOf(reducer: AnyReducer): string[] {
  const handlers = handlersOf(reducer)
  const initial = callReducer(reducer, undefined, { type: 'chainfold/init' })
  const stages: readonly Stage[] | undefined = handlers && (handlers.stages ?? [{ handlers }])
  // Gaining an upgrade adds `version`, and must leave the first hash as it was.
  const unversioned = handlers?.stages
    ? Object.fromEntries(Object.entries(initial as object).filter(([key]) => key !== 'version'))
    : initial
  const versions = stages?.map(({ handlers: { on, onBlock }, when, migrate }, index) => [
    [...on].sort(([a], [b]) => (a < b ? -1 : 1)),
    [onBlock, when, migrate],
    index === 0 && unversioned,
  ]) ?? [[reducer, initial]]
  return withClosures((closureOf) => versions.map((version) => hashOf(version, closureOf)))
}

function hashOf(root: unknown, closureOf: (fn: AnyFunction) => Closure): string {
  const hash = createHash('sha256')
  const note = (text: string): unknown => hash.update(`${text.length} ${text}`)
  // A package's code and data change with its releases. Only the user's functions that it holds count.
  const seen = { own: new Set<unknown>(), package: new Set<unknown>() }
  const todo: [value: unknown, owner: keyof typeof seen][] = [[root, 'own']]

  for (const [value, owner] of todo) {
    const isShared = isFunction(value) || isObject(value)
    if (owner === 'own') note(isShared ? summaryOf(value) : `${typeof value} ${String(value)}`)
    if (!isShared || seen[owner].has(value)) continue
    seen[owner].add(value)
    if (!isFunction(value)) {
      for (const child of childrenOf(value)) todo.push([child, owner])
      continue
    }
    const closure = closureOf(value)
    for (const part of closure.bound) todo.push([part, owner])
    const tokens = tokensOf(value)
    const isOwn = !isOfPackage(closure.url)
    if (isOwn) note(tokens.join(' '))
    const uses = usesIn(tokens)
    for (const [name, held] of closure.variables(uses.keys(), isOwn))
      for (const fields of uses.get(name) ?? [])
        todo.push([partAt(held, fields), isOwn ? 'own' : 'package'])
  }
  return hash.digest('hex').slice(0, 16)
}

const OUR_FOLDER = dirname(fileURLToPath(import.meta.url))

function isOfPackage(url: string): boolean {
  const path = url.startsWith('file:') ? fileURLToPath(url) : url
  return /^$|^node:|[/\\]node_modules[/\\]/.test(path) || dirname(path) === OUR_FOLDER
}

function summaryOf(value: object): string {
  if (value instanceof Date) return String(value.getTime())
  if (value instanceof RegExp) return String(value)
  if (isBytes(value)) return value.join()
  return Array.isArray(value) ? `list of ${value.length}` : typeof value
}

/** The fields of an instance are left alone: a logger or a client holds things that differ in every run. */
function childrenOf(value: object): Iterable<unknown> {
  if (Array.isArray(value)) return value
  if (value instanceof Map || value instanceof Set || value instanceof TableView)
    return [[...value]]
  return isPlainObject(value) ? [Object.entries(value)] : [value.constructor]
}

/** Of a module or a config that is used as `config.fees.rate`, the rest does not count. */
function partAt(value: unknown, [field, ...rest]: readonly string[]): unknown {
  if (!isPlainObject(value) || field === undefined || !Object.hasOwn(value, field)) return value
  const part = value[field]
  return isFunction(part) && tokensOf(part).includes('this') ? value : partAt(part, rest)
}

/** For each name, the fields that follow each use of it. */
function usesIn(tokens: readonly string[]): Map<string, string[][]> {
  const words = tokens.flatMap((token) => (token.startsWith('`') && token.match(WORD)) || token)
  const uses = new Map<string, string[][]>()
  let fields: string[] = []
  for (const [index, word] of words.entries()) {
    if (words[index - 1] === '.') fields.push(word)
    else if (word !== '.') {
      fields = []
      uses.set(word, [...(uses.get(word) ?? []), fields])
    }
  }
  return uses
}

const QUOTED = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`/
const WORD = /[\p{ID_Continue}$]+|\\.|\.\.\.|\S/gu
const PIECE = new RegExp(`${QUOTED.source}|${WORD.source}`, 'gu')

/** A function's text, without its comments and its layout. */
function tokensOf(fn: AnyFunction): string[] {
  const tokens: string[] = []
  let templates = 0
  for (const { type, value } of jsTokens(Function.prototype.toString.call(fn))) {
    if (templates > 0) tokens.push(tokens.pop() + value)
    else if (!/Comment|WhiteSpace|LineTerminator/.test(type)) tokens.push(value)
    templates += Number(type === 'TemplateHead') - Number(type === 'TemplateTail')
  }
  // Stored fingerprints are of these smaller pieces, so they are used wherever they lose nothing.
  return tokens.flatMap((token) => {
    const pieces = token.match(PIECE) ?? []
    return pieces.join('') === token ? pieces : token
  })
}
