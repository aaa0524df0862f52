import { check, checkLabel, checkOptions, isCount, isFunction } from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { proofOfWork } from './proofOfWork.js'
import type { ChainOptions, ChainRules, MineBlockOptions, ReorgOptions, Rules } from './types.js'

export const RULE_OPTIONS = ['contract', 'verify', 'priority', 'maxActions'] as const
export const CHAIN_OPTIONS = ['seed', 'difficulty', 'consensus', ...RULE_OPTIONS]
export const MINE_OPTIONS = ['parent', 'miner', 'timestamp']

export function readChainOptions(options: ChainOptions): Rules & { seed: number | string } {
  checkOptions('createChain', options, CHAIN_OPTIONS)
  const { seed = 0, difficulty, consensus = proofOfWork({ difficulty }) } = options
  checkLabel('seed', seed)
  if (difficulty !== undefined && options.consensus) {
    throw new UsageError('give `difficulty` to the consensus, as in proofOfWork({ difficulty }).')
  }
  const methods = [consensus?.prepare, consensus?.seal, consensus?.verify, consensus?.work]
  check(
    methods.every(isFunction) && consensus.rules !== undefined,
    'consensus',
    'an object like proofOfWork() gives',
    consensus,
  )
  return { seed, consensus, ...readRules(options) }
}

/** Picks the rules out of any options. */
export function readRules({ contract, verify, priority, maxActions }: ChainRules): ChainRules {
  check(contract === undefined || isFunction(contract), 'contract', 'a reducer', contract)
  for (const [name, rule] of Object.entries({ verify, priority }))
    check(rule === undefined || isFunction(rule), name, 'a function', rule)
  const isLimit =
    maxActions === undefined || maxActions === Infinity || (isCount(maxActions) && maxActions > 0)
  check(isLimit, 'maxActions', 'a whole number, 1 or more', maxActions)
  return { contract, verify, priority, maxActions }
}

export function checkMineBlockOptions(options: MineBlockOptions): void {
  checkOptions('mineBlock', options, [...MINE_OPTIONS, 'signal', 'onProgress'])
  const { signal, onProgress } = options
  const isSignal = signal === undefined || isFunction(signal?.throwIfAborted)
  check(isSignal, 'signal', 'an AbortSignal', signal)
  check(onProgress === undefined || isFunction(onProgress), 'onProgress', 'a function', onProgress)
}

export function readReorgOptions(
  options: ReorgOptions,
  height: number,
): ReorgOptions & Required<Pick<ReorgOptions, 'blocks'>> {
  checkOptions('reorg', options, ['depth', 'blocks', 'timestamps', 'miner'])
  const { depth, timestamps, miner } = options
  const isDepth = isCount(depth) && depth <= height
  check(isDepth, 'depth', `a whole number from 0 to the height, ${height}`, depth)
  const { blocks = Array.from({ length: depth + 1 }, () => []) } = options
  for (const list of Array.isArray(blocks) ? blocks : [blocks]) {
    check(Array.isArray(list), 'each of `blocks`', 'an array, as in [[action], []]', list)
  }
  if (timestamps !== undefined) checkTimestamps(timestamps, blocks.length)
  return { depth, blocks, timestamps, miner }
}

export function checkTimestamps(timestamps: unknown, blockCount: number): void {
  check(Array.isArray(timestamps), 'timestamps', 'an array of whole seconds', timestamps)
  const expected = `${blockCount}, one for each new block`
  check(timestamps.length === blockCount, 'the number of timestamps', expected, timestamps.length)
  for (const each of timestamps) check(isCount(each), 'each timestamp', 'whole seconds', each)
}
