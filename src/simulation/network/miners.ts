import type { Block, Chain, Consensus, MineOptions } from '../../chain/surface.js'
import { createRandom } from '../../core/random.js'
import type { Clock } from './clock.js'
import type { NetworkSettings, NodeSettings } from './options.js'

/** The clock's resolution. No block is found in no time, so `run(0)` never mines. */
const MIN_WAIT = 0.000001

/** One node's view of the clock. */
type Timer = Pick<Clock, 'now' | 'after'>

/** A mined block bears its node's `miner`, and the virtual time. */
export const stampOf = (miner: string, parent: Block, clock: Timer): MineOptions => ({
  miner,
  timestamp: Math.max(Math.floor(clock.now()), parent.timestamp),
})

/**
 * Each hash is a ticket with the same tiny chance, so the wait for a block is exponential, and it
 * has no memory: a miner can switch to a new head, or draw its wait again, and lose nothing.
 */
export function race(
  name: string,
  chain: Chain,
  clock: Timer,
  { nodes, seed, blockTime, consensus }: NetworkSettings,
): { setHashPower(hashPower: number): void } {
  const random = createRandom(seed, 'mining', name)
  const own = nodes.get(name) as NodeSettings
  const totalPower = [...nodes.values()].reduce((sum, node) => sum + node.hashPower, 0)
  const firstWork = nextWork()
  let work = firstWork
  let hashPower = own.hashPower
  let attempt = 0

  function nextWork(): number {
    const parent = chain.getLastBlock()
    const ancestry = { parent, getAncestor: (number: number) => chain.getBlock(number) as Block }
    return Number(
      consensus.work({ ...parent, ...consensus.prepare(ancestry, { miner: own.miner }) }),
    )
  }

  function drawWait(): void {
    const current = ++attempt
    if (hashPower === 0) return
    const meanWait = blockTime * (totalPower / hashPower) * (work / firstWork)
    clock.after(Math.max(MIN_WAIT, -Math.log(1 - random()) * meanWait), () => {
      if (current !== attempt) return
      drawWait()
      chain.mine(undefined, stampOf(own.miner, chain.getLastBlock(), clock))
    })
  }

  // When the consensus retargets, blocks really do come slower or faster.
  chain.subscribe(() => {
    const before = work
    work = nextWork()
    if (work !== before) drawWait()
  })
  drawWait()

  return {
    setHashPower(next) {
      hashPower = next
      drawWait()
    },
  }
}

/** A validator looks at each slot, and makes a block in its own. The slots of an absent one stay empty. */
export function takeTurns(
  miner: string,
  chain: Chain,
  clock: Timer,
  { seconds, proposerOf }: Required<Consensus>['slots'],
): void {
  function awaitSlot(slot: number): void {
    clock.after(seconds, () => {
      awaitSlot(slot + 1)
      const timestamp = slot * seconds
      // A block mined by hand may have taken the slot already.
      const isFree = chain.getLastBlock().timestamp < timestamp
      if (isFree && proposerOf(slot) === miner) chain.mine(undefined, { miner, timestamp })
    })
  }
  awaitSlot(1)
}
