// The one place that reads what a node, a wallet or a library threw. Providers share no codes: -32005
// is a rate limit at one and a cap at the next. So their words decide, as their own documents give them.

import { isObject } from '../../core/checks.js'
import { messageOf, SourceError } from '../../core/errors.js'
import { CODES, RpcError } from '../errors.js'
import { type Hex, isHex } from '../hex.js'
import { parseOrNothing } from './answers.js'

/** `pause` is for a request that was not sent, as the node has asked for a long one. */
export type ErrorKind =
  'revert' | 'quota' | 'rate limit' | 'pause' | 'cap' | 'filter cap' | 'missing method' | 'other'

export interface ReadError {
  readonly kind: ErrorKind
  /** Undefined if the node itself gave none. */
  readonly code?: number
  readonly words: string
  readonly data?: Hex
  /** In seconds. */
  readonly retryAfter?: number
}

type Layer = Record<string, unknown>

const MAX_LAYERS = 12
/** A wrapper's codes, which say nothing by themselves. */
const VAGUE_CODES = [CODES.internalError, -1]

/** The first that fits wins. */
const KINDS: readonly [ErrorKind, codes: number[], words: RegExp][] = [
  // A contract's reason may hold any words.
  [
    'revert',
    [CODES.reverted],
    /revert|invalid (opcode|jump)|out of gas|stack underflow|bad (instruction|jump)|VM exception|EVM error/i,
  ],
  // A limit by the second may well come with an offer of a monthly plan.
  ['rate limit', [], /(per |\/)(second|minute)/i],
  // Alchemy: "Monthly capacity limit exceeded". Infura: 402, "your daily credit limit".
  [
    'quota',
    [CODES.quotaSpent],
    /(month|daily|per day|\/day).{0,40}(limit|capacity|quota|credit|exceed|exhaust)|(limit|capacity|quota|credit).{0,40}(month|daily|(per|the) day)|(out of|insufficient|not enough) (\w+ )?credit|payment required/i,
  ],
  // geth: "exceed max addresses or topics per search position".
  [
    'filter cap',
    [],
    /(too many|max(imum)?|at most|up to|more than|limited to|number of) (number of |choices for an? |[\d,]+ )?(filter )?(address|topic)/i,
  ],
  [
    'cap',
    [413],
    /block range|range (is )?too|too many (results|logs|blocks)|more than [\d,]+ (results|logs)|response (size|is too|too)/i,
  ],
  // QuickNode: -32007, "25/second request limit reached". Alchemy: "compute units per second".
  [
    'rate limit',
    [CODES.rateLimited, -32007, -32090],
    /rate.?limit|rate exceeded|too many requests|request limit|throughput|throttl/i,
  ],
  // The codes of JSON-RPC, EIP-1474 and EIP-1193. Ganache has only the words.
  [
    'missing method',
    [CODES.methodNotFound, -32004, 4200],
    /method .{0,60}(not (found|supported|available|allowed)|does not exist)|unsupported method/i,
  ],
  ['cap', [CODES.limitExceeded], /(limit|exceed|at most|max).{0,60}block/i],
]

export function readError(error: unknown): ReadError {
  const layers = layersOf(error)
  // A DOMException has a number for a code too.
  const answers = layers.filter(({ code, ABORT_ERR }) => Number.isInteger(code) && !ABORT_ERR)
  const telling = answers.filter(({ code }) => !VAGUE_CODES.includes(code as number))
  const answer = telling.at(-1) ?? answers.at(-1)
  const code = answer?.code as number | undefined
  // ethers calls every failure of a call a revert, so its own words are left out.
  const inner = layers.filter(({ code, info }) => typeof code !== 'string' || !Object(info).error)
  const words = wordsOf(answer ? layers.slice(layers.indexOf(answer)) : inner) || messageOf(error)
  const statuses = layers.map((layer) =>
    Number.parseInt(String(layer.status ?? layer.responseStatus), 10),
  )
  const retryAfter = layers.map(retryAfterOf).find((seconds) => seconds !== undefined)

  const [kind = retryAfter === undefined ? 'other' : 'rate limit'] =
    KINDS.find(
      ([, codes, pattern]) =>
        codes.some((each) => each === code || statuses.includes(each)) || pattern.test(words),
    ) ?? []
  // Ganache has the data of a revert as `result`.
  const data = layers.flatMap(({ data, result }) => [data, result]).filter(isHex)[0]
  return { kind, code, words, data, retryAfter }
}

/** An error and those inside it, outermost first: where wallets, ethers, viem and Hardhat put them. */
function layersOf(error: unknown): Layer[] {
  const layers = new Set([error].filter(isObject))
  for (const { error, info, cause, data, originalError, responseBody, details } of layers) {
    const bodies = [responseBody, details].map((text) => parseOrNothing(String(text)))
    for (const inner of [error, info, cause, data, originalError, ...bodies])
      if (isObject(inner) && layers.size < MAX_LAYERS) layers.add(inner)
  }
  return [...layers]
}

/** Each text once. Libraries repeat the words of the error that they wrap. */
function wordsOf(layers: readonly Layer[]): string {
  const texts = layers
    .flatMap(({ message, shortMessage = message, details, responseBody, error, code, data }) => [
      ...[shortMessage, details, responseBody, error],
      // Nethermind says only "VM execution error", and has the reason here.
      !isHex(data) && data,
      // fetch says only "fetch failed", and keeps the reason below.
      /^E[A-Z_]+$/.test(String(code)) && code,
    ])
    .filter((text): text is string => typeof text === 'string')
    .map((text) => text.slice(0, 2000))
  return texts.reduce(
    (all, text) => (all.includes(text) ? all : all ? `${all}: ${text}` : text),
    '',
  )
}

function retryAfterOf({ retryAfter, headers, rate }: Layer): number | undefined {
  const header = (headers as Headers | undefined)?.get?.('retry-after')
  const given = String(retryAfter ?? header ?? Object(rate).backoff_seconds)
  // A header holds seconds or a date.
  const seconds = /^[\d.]+$/.test(given) ? Number(given) : (Date.parse(given) - Date.now()) / 1000
  return Number.isFinite(seconds) ? Math.max(0, seconds) : undefined
}

const ADVICE: Partial<Record<ErrorKind, string>> = {
  'rate limit': 'Lower `concurrency`.',
  quota: "The provider's quota is spent. Raise it, wait until it is renewed, or use another node.",
}

const kinds = /* @__PURE__ */ new WeakMap<object, ErrorKind>()

/** The error for the user. It has no `cause`, because that may hold the URL anywhere. */
export function toOwnError(method: string, { kind, code, words, data }: ReadError): Error {
  const advice = ADVICE[kind]
  const message = `${method} failed: ${advice ? `${words.replace(/\.$/, '')}. ${advice}` : words}`
  const shownCode =
    kind === 'rate limit'
      ? CODES.rateLimited
      : (code ?? (kind === 'revert' ? CODES.reverted : code))
  const error =
    shownCode === undefined ? new SourceError(message) : new RpcError(shownCode, message, data)
  kinds.set(error, kind)
  return error
}

/** Of an error that a client threw. */
export const kindOf = (error: unknown): ErrorKind => kinds.get(Object(error)) ?? 'other'

/** The node will not serve us for now, whatever we ask. */
export const isRefusal = (error: unknown): boolean =>
  ['quota', 'rate limit', 'pause'].includes(kindOf(error))

/** The number of blocks that an error seems to allow. It is only a guess, which the next request tests. */
export function capIn(error: unknown, length: number): number | undefined {
  const words = messageOf(error)
  if (!/block|range/i.test(words)) return undefined
  const [, from, to] = /\[(0x[0-9a-f]+), ?(0x[0-9a-f]+)\]/i.exec(words) ?? []
  const named = [...words.matchAll(/(?<![\w.-]|HTTP )(\d[\d,]*)(k?)\b/gi)].map(
    ([, digits = '', thousands]) => Number(digits.replaceAll(',', '')) * (thousands ? 1000 : 1),
  )
  // A size that is not round is more likely a block's number, or the length that was asked for.
  return [...named.filter((size) => size % 5 === 0), Number(to) - Number(from) + 1]
    .filter((size) => size >= 1 && size < length)
    .at(-1)
}
