import { messageOf, SourceError } from '../../core/errors.js'
import type { Source, SourceBlock } from '../../core/types.js'
import type { RetryOptions } from '../types.js'
import { need, readBlock, readBlockAt, readRange } from './checkAnswers.js'
import { nodeHooksOf } from './nodeHooks.js'
import { createRangeSplitter, type RangeSplitter, type Span } from './splitRanges.js'
import { type Cancellation, sleep } from './task.js'

const MAX_DELAY_MS = 30_000
/** The longest run of heights with no block that `blockNear` gets past. */
const MAX_GAP = 1024

/** Asks a source for blocks. Every answer is a well-formed block, and the one that was asked for. */
export interface Reader {
  head(): SourceBlock | Promise<SourceBlock>
  block(number: number): SourceBlock | Promise<SourceBlock>
  /** By hash. Its number may be more than one lower, as some chains skip heights. */
  parentOf(child: SourceBlock): SourceBlock | Promise<SourceBlock>
  /** The block at this height. If there is none, one that is closer to `limit`, or at it. */
  blockNear(number: number, limit: number): SourceBlock | Promise<SourceBlock>
  prefetch?(span: Span, isFork?: boolean): Promise<void>
  range(from: number, to: number): readonly SourceBlock[] | Promise<readonly SourceBlock[]>
}

/** A chain has validated its blocks, and never fails to answer. It is never asked for a range. */
export function createChainReader(chain: Source): Reader {
  const block = (id: number | string): SourceBlock => chain.getBlock(id) as SourceBlock
  const reader: Omit<Reader, 'range'> = {
    head: () => chain.getLastBlock() as SourceBlock,
    block,
    parentOf: ({ parentHash }) => block(parentHash),
    blockNear: block,
  }
  return reader as Reader
}

/** What has been learned of a source's cap outlives each reader. */
const splitters = /* @__PURE__ */ new WeakMap<Source, RangeSplitter>()

/** Any other source may throw, lag or answer nonsense. All three mean: ask again. */
export function createRetryingReader(
  source: Source,
  { attempts, delayMs }: Required<RetryOptions>,
  cancellation: Cancellation,
): Reader {
  const node = nodeHooksOf(source)

  async function ask<T>(
    what: string,
    call: () => unknown,
    read: (answer: unknown) => T,
  ): Promise<T> {
    let delay = delayMs
    for (let attempt = 1; ; attempt++) {
      try {
        const answer = await call()
        // Nothing is no evidence of a reorg: a node's backends learn of a block one by one.
        if (answer === null || answer === undefined) throw new SourceError(`it answered ${answer}.`)
        return read(answer)
      } catch (cause) {
        if (attempt === attempts || node?.isHopeless(cause)) {
          throw new SourceError(
            `the source did not give ${what} in ${attempt} attempt${attempt > 1 ? 's' : ''}: ` +
              `${messageOf(cause)}\nNothing is lost. Check the source and \`fromBlock\`, then sync again.`,
            { cause },
          )
        }
      }
      if (delay > 0) await sleep(Math.min(delay, MAX_DELAY_MS), cancellation)
      if (cancellation.isCancelled) throw stoppedError()
      delay *= 2
    }
  }

  const block = (number: number): Promise<SourceBlock> =>
    ask(
      `block ${number}`,
      () => source.getBlock(number),
      (answer) => readBlockAt(answer, number),
    )

  async function blockNear(number: number, limit: number): Promise<SourceBlock> {
    const reach = Math.min(Math.abs(limit - number), MAX_GAP)
    // The height itself twice, then 1, 2, 4 and so on away from it.
    for (let step = 0.25; step < reach * 2 && !cancellation.isCancelled; step *= 2) {
      const height = number + Math.sign(limit - number) * Math.min(Math.floor(step), reach)
      try {
        return readBlockAt(await source.getBlock(height), height)
      } catch (error) {
        if (node?.isHopeless(error)) break
      }
    }
    return block(number)
  }

  const part = (from: number, to: number): Promise<SourceBlock[]> =>
    ask(
      `blocks ${from} to ${to}`,
      () => source.getRange?.(from, to),
      (answer) => readRange(answer, from, to),
    )

  async function range(from: number, to: number): Promise<SourceBlock[]> {
    if (node?.nextRange) return part(from, to)
    const splitter = splitters.get(source) ?? createRangeSplitter()
    splitters.set(source, splitter)
    const blocks = await splitter.read([from, to], (...span) =>
      cancellation.isCancelled ? Promise.reject(stoppedError()) : part(...span),
    )
    return readRange(blocks, from, to)
  }

  return {
    head: () => ask('its head', () => source.getLastBlock(), readBlock),
    block,
    blockNear,
    range,
    parentOf: ({ number, parentHash }) =>
      ask(
        `block ${number - 1} by its hash ${parentHash}`,
        () => source.getBlock(parentHash),
        (answer) => {
          const parent = readBlock(answer)
          need(parent.number < number, 'its number', String(number - 1), parent.number)
          need(parent.hash === parentHash, 'its hash', 'the one asked for', parent.hash)
          return parent
        },
      ),
    prefetch: node && ((span, isFork) => node.prefetch(span, cancellation, isFork)),
  }
}

const stoppedError = (): SourceError => new SourceError('the store has stopped.')
