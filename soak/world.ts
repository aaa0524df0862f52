// The network and its node. A chain keeps every block, so they have a thread and a heap of their own.
import { parentPort, workerData as seed } from 'node:worker_threads'
import { type Block, createNetwork } from 'chainfold'
import { createProvider } from 'chainfold/ethereum'
import { createRandom } from '../src/core/random.js'
import { contracts, type Transfer, transfer } from './ledger.js'

const REMEMBERED_FOLDS = 2000
const FAULTS = {
  lag: 0.01,
  nullBlock: 0.01,
  rateLimit: 0.001,
  retryAfter: 0,
  dropSocket: 0.001,
  hang: 0.00002,
  reorg: 0.002,
  rangeCap: 50,
  emptyLogs: 0.02,
  logCap: 50,
}

const random = createRandom(seed, 'world')
const below = (limit: number): number => Math.floor(random() * limit)
const account = (): string => `0x${below(20).toString(16).padStart(40, '0')}`

const network = createNetwork({
  seed,
  nodes: { ours: {}, theirs: {} },
  difficulty: 0,
  latency: 3,
  loss: 0.02,
  finality: 256,
})
const { chain } = network.nodes.ours
const provider = createProvider(chain, { contracts, faults: { ...FAULTS, seed } })
let turns = 0
let healAt: number | undefined

function advance(): void {
  if (healAt === undefined && random() < 0.005) {
    network.partition([['ours']])
    healAt = network.getTime() + below(600)
  } else if (healAt !== undefined && network.getTime() > healAt) {
    network.heal()
    healAt = undefined
  }
  // A burst goes past the cap on logs.
  for (let left = random() < 0.002 ? 45 + below(30) : Number(random() < 0.3); left > 0; left--) {
    const payload = { from: account(), to: account(), value: BigInt(1 + below(100)) }
    network.nodes[random() < 0.5 ? 'ours' : 'theirs'].chain.submit({ type: 'Transfer', payload })
  }
  const before = chain.getLastBlock()
  network.runUntil(() => chain.getLastBlock() !== before)
}

const genesis = chain.getBlock(0) as Block
const folds = new Map([
  [genesis.hash, { balances: new Map<string, bigint>(), count: 0, digest: 0 }],
])

/** A plain fold of the branch that ends at this block. */
function foldOf(hash: string) {
  const missing: Block[] = []
  let known = hash
  for (; !folds.has(known); known = (missing.at(-1) as Block).parentHash)
    missing.push(chain.getBlock(known) as Block)
  let ledger = folds.get(known) as NonNullable<ReturnType<typeof folds.get>>
  for (const block of missing.reverse()) {
    if (block.actions.length > 0) ledger = { ...ledger, balances: new Map(ledger.balances) }
    for (const { payload } of block.actions) transfer(ledger, payload as Transfer)
    folds.set(block.hash, ledger)
    if (folds.size > REMEMBERED_FOLDS) folds.delete(folds.keys().next().value as string)
  }
  return ledger
}

const calls = {
  request: provider.request,
  /** Gives the fold at the store's head, and lets the network make so many more heads. */
  turn({ hash, heads }: { hash: string; heads: number }) {
    // Now and then the quota runs out in the middle of a sync, until the next turn but two.
    if (++turns % 1000 === 0)
      provider.setFaults({ ...FAULTS, seed: `${seed} ${turns}`, quota: below(8) })
    if (turns % 1000 === 3) provider.setFaults({ ...FAULTS, seed: `${seed} ${turns}` })
    const expected = foldOf(hash)
    const parentCount = foldOf(
      chain.getBlock(hash)?.parentHash.replace(/^0x0+$/, hash) ?? hash,
    ).count
    const isAtHead = chain.getLastBlock().hash === hash
    for (let head = 0; head < heads; head++) advance()
    return { expected, parentCount, isAtHead }
  },
}
export type World = typeof calls

parentPort?.on('message', async ([id, name, argument]) => {
  try {
    parentPort?.postMessage([id, await calls[name as keyof World](argument as never)])
  } catch (error) {
    const { message, code, data } = error as Error & { code?: number; data?: unknown }
    parentPort?.postMessage([id, undefined, { message, code, data }])
  }
})
