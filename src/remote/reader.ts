import { messageOf, SourceError } from '../core/errors.js'
import type { Source, SourceBlock } from '../core/types.js'
import { type Cancellation, type RetryRules, retry } from '../core/waiting.js'
import { need, readBlock, readBlockAt, readRange } from './checkAnswers.js'
import { nodeSeam } from './nodeHooks.js'
import { createRangeSplitter, type RangeSplitter, type Span, stoppedError } from './ranges.js'

/** The longest run of heights with no block that `blockNear` gets past. */
const MAX_GAP = 1024

/** Asks a source for blocks. Every answer is a well-formed block, and the one that was asked for. */
export interface Reader {
  head(): Promise<SourceBlock>
  block(number: number): Promise<SourceBlock>
  /** By hash. Its number may be more than one lower, as some chains skip heights. */
  parentOf(child: SourceBlock): Promise<SourceBlock>
  /** The block at this height. If there is none, one that is closer to `limit`, or at it. */
  blockNear(number: number, limit: number): Promise<SourceBlock>
  prefetch?(span: Span, isFork?: boolean): Promise<void>
  /** How many blocks a range that starts here should have. */
  rangeLength(from: number): number
  range(from: number, to: number): Promise<SourceBlock[]>
}

/** What has been learned of a source's cap outlives each reader. */
const splitters = /* @__PURE__ */ new WeakMap<Source, RangeSplitter>()

/** A source may throw, lag or answer nonsense. All three mean: ask again. */
export function createReader(
  source: Source,
  { attempts, delayMs }: RetryRules,
  cancellation?: Cancellation,
): Reader {
  const node = nodeSeam.find(source)
  const splitter = node?.splitter ?? splitters.get(source) ?? createRangeSplitter()
  splitters.set(source, splitter)
  const rules = { attempts, delayMs, isHopeless: node?.isHopeless, cancellation }

  async function ask<T>(
    what: string,
    call: () => unknown,
    read: (answer: unknown) => T,
  ): Promise<T> {
    if (cancellation?.isCancelled) throw stoppedError()
    let made = 0
    try {
      return await retry(rules, async () => {
        made++
        const answer = await call()
        // Nothing is no evidence of a reorg: a node's backends learn of a block one by one.
        if (answer === null || answer === undefined) throw new SourceError(`it answered ${answer}.`)
        return read(answer)
      })
    } catch (cause) {
      throw new SourceError(
        `the source did not give ${what} in ${made} attempt${made > 1 ? 's' : ''}: ` +
          `${messageOf(cause)}\nNothing is lost. Check the source and \`fromBlock\`, then sync again.`,
        { cause },
      )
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
    for (let step = 0.25; step < reach * 2 && !cancellation?.isCancelled; step *= 2) {
      const height = number + Math.sign(limit - number) * Math.min(Math.floor(step), reach)
      try {
        return readBlockAt(await source.getBlock(height), height)
      } catch (error) {
        if (node?.isHopeless(error)) break
      }
    }
    return block(number)
  }

  // A node makes many requests for one range, and is told when to leave off.
  const extra = (node ? [cancellation] : []) as []
  const part = (from: number, to: number): Promise<SourceBlock[]> =>
    ask(
      `blocks ${from} to ${to}`,
      () => source.getRange?.(from, to, ...extra),
      (answer) => readRange(answer, from, to),
    )

  async function range(from: number, to: number): Promise<SourceBlock[]> {
    const blocks = node?.splitter
      ? await part(from, to)
      : readRange(await splitter.read([from, to], part, cancellation), from, to)
    splitter.noteActions(
      [from, to],
      blocks.reduce((sum, block) => sum + block.actions.length, 0),
    )
    return blocks
  }

  return {
    head: () => ask('its head', () => source.getLastBlock(), readBlock),
    block,
    blockNear,
    rangeLength: splitter.lengthFrom,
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
