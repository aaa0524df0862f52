import type { Block, Chain } from '../../chain/surface.js'
import { check, checkLabel, checkOptions, isCount } from '../../core/checks.js'
import { createRandom } from '../../core/random.js'
import { CODES, RpcError } from '../errors.js'
import { CHANCES, FAULT_OPTIONS } from './faultNames.js'
import { randomReorg } from './randomReorg.js'
import type { Backend, Faults } from './types.js'

export const MAX_LAG = 3
const MAX_DEPTH = 3

export interface Saboteur {
  /** Answers a request, unless a fault strikes first. */
  answer(method: string, respond: (backend: Backend) => unknown): unknown
  /** How often to send a notification: 1, or with a fault 0 or 2. */
  copies(): number
}

export function createSaboteur(
  chain: Chain,
  faults: Faults,
  dropSocket: (error: RpcError) => void,
): Saboteur {
  checkFaults(faults)
  const { seed = 0, rangeCap = Infinity, logCap = Infinity, retryAfter = 1 } = faults
  let { quota = Infinity } = faults
  // A stream for each, so that turning one on does not move the others.
  const streams = new Map(
    CHANCES.map((name) => [name, { chance: faults[name] ?? 0, random: createRandom(seed, name) }]),
  )
  const random = createRandom(seed, 'depths')

  function strikes(name: (typeof CHANCES)[number]): boolean {
    const stream = streams.get(name)
    return stream !== undefined && stream.chance > 0 && stream.random() < stream.chance
  }

  return {
    answer(method, respond) {
      if (quota-- <= 0)
        throw new RpcError(CODES.quotaSpent, 'monthly capacity limit exceeded (a fault on demand)')
      if (strikes('dropSocket')) {
        const error = new RpcError(
          CODES.disconnected,
          'the connection was dropped (a fault on demand)',
        )
        dropSocket(error)
        throw error
      }
      if (strikes('hang')) return new Promise(() => {})
      if (strikes('rateLimit'))
        throw new RpcError(
          CODES.rateLimited,
          'rate limit exceeded: too many requests (a fault on demand)',
          {
            retryAfter,
          },
        )
      if (strikes('reorg')) randomReorg(chain, random, MAX_DEPTH)
      if (method.startsWith('eth_getBlockBy') && strikes('nullBlock')) return null

      const lag = strikes('lag') ? 1 + Math.floor(random() * MAX_LAG) : 0
      return respond({
        head: chain.getBlock(Math.max(0, chain.getLastBlock().number - lag)) as Block,
        rangeCap,
        logCap,
        lacksLogs: method === 'eth_getLogs' && strikes('emptyLogs'),
      })
    },
    copies: () => (strikes('dropNotification') ? 0 : strikes('repeatNotification') ? 2 : 1),
  }
}

function checkFaults(faults: Faults): void {
  checkOptions('faults', faults, FAULT_OPTIONS)
  const { seed = 0, rangeCap = 1, logCap = 1, quota = 0, retryAfter = 0 } = faults
  checkLabel('faults.seed', seed)
  check(
    isCount(rangeCap) && rangeCap > 0,
    'faults.rangeCap',
    'a number of blocks, 1 or more',
    rangeCap,
  )
  check(isCount(logCap) && logCap > 0, 'faults.logCap', 'a number of logs, 1 or more', logCap)
  check(isCount(quota), 'faults.quota', 'a number of requests, 0 or more', quota)
  check(isCount(retryAfter), 'faults.retryAfter', 'whole seconds, 0 or more', retryAfter)
  for (const name of CHANCES) {
    const chance = faults[name] ?? 0
    check(
      typeof chance === 'number' && chance >= 0 && chance <= 1,
      `faults.${name}`,
      'a chance from 0 to 1',
      chance,
    )
  }
}
