import { type Block, createChain } from '../chain/surface.js'
import { messageOf, UsageError } from '../core/errors.js'
import { rulesOf, type Scenario } from '../simulation/surface.js'
import { withoutColumns } from './columns.js'
import { threw } from './guard.js'
import type { Settings } from './options.js'
import { PROCESS_BURST } from './plan.js'
import { withSession } from './session.js'
import { isEqual, type Known, snapshot } from './values.js'

/** A process that takes longer than this for a block gets its blocks several at a time. */
const QUICK_BLOCK_MS = 250

type Branch = readonly Block[]

/** The right state at the end of each branch. `onState` hears of each, so that an error loses none. */
export async function expectedStates(
  branches: readonly Branch[],
  scenario: Scenario,
  settings: Settings,
  onState: (state: unknown) => void,
): Promise<void> {
  const { fold, ignore } = settings
  if (!fold) {
    for (const run of straightRuns(branches))
      await readWithoutForks(run, scenario, settings, onState)
    return
  }
  for (const branch of branches) {
    let state: unknown
    try {
      state = await fold(branch)
    } catch (cause) {
      const problem = `\`fold\` threw: ${messageOf(cause)}. It is called with one array of blocks.`
      throw new UsageError(problem, { cause })
    }
    onState(withoutColumns(snapshot(state), ignore))
  }
}

/**
 * What a fresh instance reads at the end of each branch, where each branch extends the one before.
 * It is there from genesis and syncs after every block, which is the easiest life an indexer can have.
 */
export function readWithoutForks(
  branches: readonly Branch[],
  scenario: Scenario,
  settings: Settings,
  onState?: (state: unknown) => void,
): Promise<unknown> {
  const chain = createChain({ ...rulesOf(scenario), contract: settings.contract })
  const { traits, observed } = settings
  return withSession({ chain, untapped: chain }, settings, async (session) => {
    await session.sync({ mustArrive: true })
    let last: Known | undefined = session.isWatched() ? { state: await session.read() } : undefined
    let blockMs = 0

    for (const branch of branches) {
      const blocks = branch.slice(chain.getLastBlock().number + 1)
      for (const [index, block] of blocks.entries()) {
        try {
          chain.addBlock(block)
        } catch (error) {
          throw threw('a listener of the chain', error)
        }
        const isSkipped =
          traits.isProcess &&
          (index + 1) % PROCESS_BURST !== 0 &&
          (block.actions.length === 0 || blockMs > QUICK_BLOCK_MS)
        if (isSkipped || block === branch.at(-1)) continue
        const began = Date.now()
        await session.sync({ mustArrive: true })
        blockMs = Date.now() - began
      }
      const stale = blocks.some(({ actions }) => actions.length > 0) ? last : undefined
      // Until a process has changed once, nothing is known of how long it takes.
      const isUnknown = traits.isProcess && !observed.hasChanged
      await session.sync({ mustArrive: true, stale, isPatient: isUnknown })
      const state = await session.read()
      if (last && !isEqual(state, last.state)) observed.hasChanged = true
      last = { state }
      onState?.(state)
    }
    return last?.state
  })
}

/** Splits branches into runs that one instance can follow with no fork. */
function straightRuns(branches: readonly Branch[]): Branch[][] {
  const runs: Branch[][] = []
  for (const branch of branches) {
    const run = runs.at(-1)
    const tip = run?.at(-1)?.at(-1)
    if (run && tip && branch[tip.number] === tip) run.push(branch)
    else runs.push([branch])
  }
  return runs
}
