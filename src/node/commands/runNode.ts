import { type Block, type Chain, createChain } from '../../chain/surface.js'
import { messageOf } from '../../core/errors.js'
import { createRandom } from '../../core/random.js'
import { oneLine } from '../../core/text.js'
import type { Action, HeadChange } from '../../core/types.js'
import { randomReorg } from '../../ethereum/provider/randomReorg.js'
import { createReplay, type Replay, type Scenario, scenarios } from '../../simulation/surface.js'
import type { Flags } from '../commandLine/command.js'
import { listenOptionsOf, onExit } from '../commandLine/listenFlags.js'
import { loadScenario } from '../commandLine/loadScenario.js'
import { type NodeSettings, readNodeFlags } from '../commandLine/nodeFlags.js'
import { startNode } from '../ethereumNode/startNode.js'

/** Without a timer, a client gets this long to see a block before a random reorg takes it. */
const REORG_DELAY_MS = 500

/** Lines that nobody reads would pile up in memory. */
const MAX_UNREAD_LOG_BYTES = 1_048_576

/** Standard output gets the URL alone, for a script to read. */
function log(line: string): void {
  if (process.stderr.writableLength < MAX_UNREAD_LOG_BYTES) console.error(oneLine(line))
}

export async function runNode(flags: Flags): Promise<void> {
  const settings = await readNodeFlags(flags)
  const { seed, contract, provider, blockTimeMs } = settings
  const replay =
    flags.scenario === undefined
      ? undefined
      : replayOf(await loadScenario(flags.scenario as string), settings)
  const chain = replay?.chain ?? createChain({ seed, contract })
  const node = await startNode(chain, {
    ...provider,
    ...listenOptionsOf(flags),
  })

  const stopReorgs = startReorgs(chain, settings)
  chain.subscribe((change) => log(describeChange(change)))
  const timer = blockTimeMs === undefined ? undefined : setInterval(tick, blockTimeMs)

  function tick(): void {
    try {
      if (!replay) chain.mine()
      else if (!replay.step()) {
        clearInterval(timer)
        log('The story has ended. The node serves on.')
      }
    } catch (error) {
      log(String(error))
      process.exitCode = 1
      stop()
    }
  }

  function stop(): void {
    clearInterval(timer)
    stopReorgs()
    void node.close()
  }
  onExit(stop)
  console.log(node.url)
  for (const { name = 'a contract', address = 'any address', functions } of provider.contracts)
    log(`${functions ? 'Functions and events' : 'Events'} of ${name} at ${address}`)
}

/** The ready-made stories pay names, where a log needs addresses. */
function replayOf(scenario: Scenario, { seed, contract }: NodeSettings): Replay {
  const pay = (to: string, value: bigint): Action => ({
    type: 'Transfer',
    payload: { from: `0x${'a'.repeat(40)}`, to: `0x${to.repeat(40)}`, value },
  })
  const isReadyMade = Object.values(scenarios).includes(scenario)
  return createReplay(
    { ...scenario, seed: seed ?? scenario.seed },
    { contract, actions: isReadyMade ? { x: pay('b', 30n), y: pay('c', 20n) } : {} },
  )
}

function startReorgs(
  chain: Chain,
  { seed = 0, reorgChance, reorgDepth, blockTimeMs }: NodeSettings,
): () => void {
  const random = createRandom(seed, 'random reorgs')
  let timer: ReturnType<typeof setTimeout> | undefined

  function reorg(): void {
    timer = undefined
    try {
      randomReorg(chain, random, reorgDepth)
    } catch (error) {
      log(messageOf(error))
    }
  }
  const unsubscribe = chain.subscribe(({ reverted }) => {
    if (reverted.length === 0 && random() < reorgChance)
      timer ??= setTimeout(reorg, blockTimeMs ? blockTimeMs / 2 : REORG_DELAY_MS)
  })
  return () => {
    unsubscribe()
    clearTimeout(timer)
  }
}

function describeChange({ reverted, applied }: HeadChange<Block>): string {
  const head = applied.at(-1)
  const count = applied.reduce((sum, block) => sum + block.actions.length, 0)
  const reorg = reverted.length > 0 ? `Reorg of depth ${reverted.length}. ` : ''
  return head
    ? `${reorg}Block ${head.number} ${head.hash.slice(0, 10)}, transactions: ${count}`
    : `${reorg}No new block`
}
