import type { Chain } from '../../chain/surface.js'
import { check, isFunction, isThenable } from '../../core/checks.js'
import { throwAll, UsageError } from '../../core/errors.js'
import { createRandom } from '../../core/random.js'
import type { Reducers } from '../../store/surface.js'
import { createClock } from './clock.js'
import { createEventLog } from './eventLog.js'
import { createNode, type World, type Wrap } from './node.js'
import {
  checkDuration,
  longestRun,
  readGroups,
  readLatency,
  readNetworkOptions,
} from './options.js'
import { watchSettling } from './settling.js'
import { computeStats } from './stats.js'
import type { Happening, Network, NetworkOptions } from './types.js'
import { createWire } from './wire.js'

/** How many block times `runUntil` and `settle` wait by default. */
const PATIENCE = 10_000

/**
 * Creates nodes that mine and gossip in virtual time, with no timers. One seed gives one history.
 *
 * @example
 * const network = createNetwork({ reducers, nodes: { a: { hashPower: 2 }, b: { hashPower: 1 } } })
 * network.run(3600)
 */
export function createNetwork<R extends Reducers, Name extends string>(
  options: NetworkOptions<R, Name>,
): Network<R, Name> {
  return createWrappedNetwork(options, (chain) => chain)
}

export function createWrappedNetwork<R extends Reducers, Name extends string>(
  options: NetworkOptions<R, Name>,
  wrap: Wrap,
): Network<R, Name> {
  const settings = readNetworkOptions(options)
  const { seed, blockTime, latency, loss } = settings
  const clock = createClock()
  const wire = createWire(clock.after, createRandom(seed, 'wire'), latency, loss)
  const log = createEventLog(clock.now)
  const errors: unknown[] = []
  let isRunning = false

  const world: World = {
    settings,
    clock,
    wire,
    log,
    wrap,
    report: (error) => errors.push(error),
    flush,
    announce,
  }
  const nodes = new Map([...settings.nodes.keys()].map((name) => [name, createNode(name, world)]))

  const settledAmong = watchSettling(
    [...nodes.values()].map(({ chain }) => chain),
    wire,
  )
  const connectedChains = (): Chain[] =>
    [...nodes].filter(([name]) => wire.isConnected(name)).map(([, { chain }]) => chain)

  const hashPowers = new Map([...settings.nodes].map(([name, { hashPower }]) => [name, hashPower]))
  const totalPower = (): number => [...hashPowers.values()].reduce((sum, power) => sum + power)
  const firstPower = totalPower()
  const maxRun = (): number =>
    longestRun(blockTime * Math.min(1, firstPower / totalPower()), nodes.size)

  /** An error stops the clock where it happened. The network can run on from there. */
  function advance(seconds: number, isDone?: () => boolean): boolean {
    if (isRunning)
      throw new UsageError('the network is running already. Call `run` from outside its listeners.')
    isRunning = true
    let hasStopped = false
    try {
      hasStopped = clock.advance(seconds, () => errors.length > 0 || (isDone?.() ?? false))
    } catch (error) {
      errors.push(error)
    }
    isRunning = false
    throwAll(errors.splice(0))
    return hasStopped
  }

  function flush(): void {
    if (!isRunning) advance(0)
  }

  function announce(happening: Happening): void {
    if (happening.type === 'hashPower') hashPowers.set(happening.node, happening.hashPower)
    log.add(happening)
    flush()
  }

  function runUntil(
    isDone: () => boolean,
    maxSeconds = Math.min(PATIENCE * blockTime, maxRun()),
    failure: string,
  ): void {
    checkDuration('maxSeconds', maxSeconds, maxRun())
    if (!advance(maxSeconds, isDone))
      throw new UsageError(`after ${maxSeconds} seconds ${failure}, or allow more seconds.`)
  }

  const network: Network = {
    nodes: Object.freeze(Object.fromEntries(nodes)) as Network['nodes'],
    run(seconds) {
      checkDuration("run's argument", seconds, maxRun())
      advance(seconds)
    },
    runUntil(condition, maxSeconds) {
      check(isFunction(condition), 'a condition', 'a function', condition)
      runUntil(
        () => refuseAsyncCondition(condition()),
        maxSeconds,
        'the condition still did not hold. Check it',
      )
    },
    settle(maxSeconds) {
      if (wire.isSplit())
        throw new UsageError(
          'nodes that cannot hear each other cannot settle. Call heal() or publish() first.',
        )
      runUntil(
        settledAmong(connectedChains),
        maxSeconds,
        'the nodes had not settled. Check that some node makes blocks, that latency and loss let them through, and that their rules have not split the chain',
      )
    },
    partition(groups) {
      const copy = readGroups(groups, [...nodes.keys()])
      wire.split(copy)
      announce({ type: 'partition', groups: copy })
    },
    heal() {
      wire.split([])
      announce({ type: 'heal' })
    },
    setLatency(next) {
      const checked = readLatency(next)
      wire.setLatency(checked)
      announce({ type: 'latency', latency: checked })
    },
    getTime: clock.now,
    getStats: () =>
      computeStats(
        log.events,
        new Map([...nodes].map(([name, { chain }]) => [name, chain])),
        settings,
      ),
    getEvents: () => [...log.events],
    subscribe: log.subscribe,
  }
  return network as unknown as Network<R, Name>
}

function refuseAsyncCondition(holds: boolean): boolean {
  if (isThenable(holds))
    throw new UsageError('a condition must be synchronous, because a promise is always true.')
  return holds
}
