import { deepStrictEqual } from 'node:assert'
import { chainCases } from './growth/chains.js'
import type { GrowthCase } from './growth/common.js'
import { effectCases } from './growth/effects.js'
import { handlerCases } from './growth/handlers.js'
import { trackerCases } from './growth/tracker.js'
import { whyCases } from './growth/why.js'
import { collectGarbage, median } from './workload.js'

const MAX_RATIO = 15
const RUNS = 5

/** Time on the processor, which another busy process changes far less than time on the clock. */
async function millisecondsOf(
  { prepare }: GrowthCase,
  size: number,
  times: number,
): Promise<number> {
  const works = []
  for (let count = 0; count < times; count++) works.push(await prepare(size))
  collectGarbage()
  const start = process.cpuUsage()
  for (const work of works) deepStrictEqual(await work(), size)
  const { user, system } = process.cpuUsage(start)
  return (user + system) / 1000 / times
}

/** Prints how each kind of work grows from a size to ten times that, and returns whether all stay in bounds. */
export async function measureGrowth(): Promise<boolean> {
  console.log(
    '| Work | Size | Time | At ten times the size | Ratio | Limit |\n|---|---|---|---|---|---|',
  )
  let isMet = true
  for (const each of [
    ...trackerCases,
    ...chainCases,
    ...effectCases,
    ...whyCases,
    ...handlerCases,
  ]) {
    const { name, size, limit = MAX_RATIO } = each
    const [small, large]: [number[], number[]] = [[], []]
    for (let run = -1; run < RUNS; run++) {
      // The small size runs ten times, so that both pay alike for collecting garbage.
      const pair = [await millisecondsOf(each, size, 10), await millisecondsOf(each, size * 10, 1)]
      if (run < 0) continue
      small.push(pair[0] as number)
      large.push(pair[1] as number)
    }
    const ratio = median(large.map((ms, run) => ms / (small[run] as number)))
    const times = [small, large].map((all) => `${median(all).toFixed(1)} ms`)
    const cells = [
      name,
      size,
      ...times,
      ratio.toFixed(1),
      ratio <= limit ? limit : `${limit}, missed`,
    ]
    console.log(`| ${cells.join(' | ')} |`)
    isMet &&= ratio <= limit
  }
  return isMet
}
