import {
  check,
  checkLabel,
  checkOptions,
  describe,
  isCount,
  isPlainObject,
} from '../core/checks.js'
import { encode } from '../core/codec.js'
import { InvalidBlockError, UsageError } from '../core/errors.js'
import { hashText } from '../core/hashText.js'
import { MAX_MINER_LENGTH } from './limits.js'
import type { Consensus } from './types.js'

/** How far ahead `mine` looks for a validator's turn. */
const MAX_WAIT_SLOTS = 100_000

/** The options of `proofOfStake`. */
export interface ProofOfStakeOptions {
  /** Each validator's stake, as a whole number. Its share of the slots follows it. */
  stakes: Readonly<Record<string, number | bigint>>
  /** Decides the order of proposers. Unlike a chain's seed, all peers share it. Default: 0. */
  seed?: number | string
  /** Seconds in a slot. Default: 12. */
  blockTime?: number
}

/**
 * Proof of stake: time is cut into slots, and each has one proposer, drawn by stake.
 *
 * @example
 * createChain({ consensus: proofOfStake({ stakes: { alice: 60, bob: 40 } }) })
 */
export function proofOfStake(options: ProofOfStakeOptions): Required<Consensus> {
  checkOptions('proofOfStake', options, ['stakes', 'seed', 'blockTime'])
  const { seed = 0, blockTime = 12 } = options
  checkLabel('seed', seed)
  check(isCount(blockTime) && blockTime > 0, 'blockTime', 'a whole number, 1 or more', blockTime)
  const stakes = readStakes(options.stakes)
  const total = [...stakes.values()].reduce((sum, stake) => sum + stake, 0n)
  check(total > 0n, 'the total stake', 'more than 0', total)

  /** Every coin is a ticket, and the hash of the slot draws one. */
  function proposerOf(slot: number): string {
    check(isCount(slot), 'a slot', 'a whole number, 0 or more', slot)
    let ticket = (BigInt(hashText(encode([seed, slot]))) * total) >> 256n
    const [winner] = [...stakes].find(([, stake]) => {
      ticket -= stake
      return ticket < 0n
    }) as [string, bigint]
    return winner
  }

  function nextSlotOf(miner: string | undefined, first: number): number {
    if (miner === undefined) return first
    if (!stakes.get(miner)) {
      throw new UsageError(
        `${describe(miner)} has no stake. Leave out \`miner\`, or name a validator.`,
      )
    }
    for (let slot = first; slot < first + MAX_WAIT_SLOTS; slot++) {
      if (proposerOf(slot) === miner) return slot
    }
    throw new UsageError(
      `${describe(miner)} has no turn in ${MAX_WAIT_SLOTS} slots. Raise its stake.`,
    )
  }

  const isSlotAfter = (timestamp: number, parentTimestamp: number): boolean =>
    timestamp % blockTime === 0 && timestamp > parentTimestamp

  return {
    rules: { name: 'proofOfStake', stakes: Object.fromEntries(stakes), seed, blockTime },
    slots: { seconds: blockTime, proposerOf },

    prepare({ parent }, request) {
      const {
        timestamp = nextSlotOf(request.miner, parent.timestamp / blockTime + 1) * blockTime,
      } = request
      const expected = `a multiple of ${blockTime}, after the parent's ${parent.timestamp}`
      check(
        isCount(timestamp) && isSlotAfter(timestamp, parent.timestamp),
        'timestamp',
        expected,
        timestamp,
      )
      const proposer = proposerOf(timestamp / blockTime)
      const { miner = proposer } = request
      check(miner === proposer, 'miner', `${describe(proposer)}, the proposer of that slot`, miner)
      return { difficulty: 0, timestamp, miner }
    },

    // There is no puzzle. In a real chain, this is where the proposer signs.
    seal: () => 0,

    verify({ number, timestamp, miner, difficulty, nonce }, { parent }) {
      function refuse(reason: InvalidBlockError['reason'], problem: string): never {
        throw new InvalidBlockError(
          reason,
          `block ${number} ${problem}. Make it under this chain's rules.`,
        )
      }
      if (difficulty !== 0 || nonce !== 0)
        refuse('difficulty', 'has a difficulty or a nonce other than 0')
      if (!isSlotAfter(timestamp, parent.timestamp)) {
        refuse(
          'timestamp',
          `is dated ${timestamp}, which is not the start of a slot after its parent's`,
        )
      }
      const slot = timestamp / blockTime
      const proposer = proposerOf(slot)
      if (miner !== proposer) {
        refuse(
          'proposer',
          `is by ${describe(miner)}, but slot ${slot} belongs to ${describe(proposer)}`,
        )
      }
    },

    // The branch with the most blocks wins, which is the one that missed the fewest slots.
    work: () => 1n,
  }
}

/** Sorted by name, so that peers agree however each wrote the object. */
function readStakes(stakes: ProofOfStakeOptions['stakes']): Map<string, bigint> {
  check(isPlainObject(stakes), 'stakes', 'an object like { alice: 60, bob: 40 }', stakes)
  return new Map(
    Object.keys(stakes)
      .sort()
      .map((name) => {
        const stake = stakes[name]
        const isName = name.length <= MAX_MINER_LENGTH
        check(isName, "a validator's name", `at most ${MAX_MINER_LENGTH} characters`, name)
        const isStake =
          typeof stake === 'bigint' ? BigInt.asUintN(256, stake) === stake : isCount(stake)
        check(
          isStake,
          `the stake of ${describe(name)}`,
          'a whole number from 0 to 2^256 - 1',
          stake,
        )
        return [name, BigInt(stake as number | bigint)]
      }),
  )
}
