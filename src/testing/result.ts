import type { Coverage } from './coverage.js'
import type { Settings } from './options.js'
import type { ReorgSafetyResult } from './types.js'

const LATE =
  'It notices a fork only when a higher block arrives, and serves the old branch until then. ' +
  'So it was compared one block later.'

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`

/** What a check that passed has covered, and what it has not. */
export function resultOf(settings: Settings, coverage: Coverage): ReorgSafetyResult {
  const { seed, scenario, observed, handlers, ignore } = settings
  const { comparisons, kills, stories, exits } = observed
  const { shapes, depths, types } = coverage
  const neverRan = [
    ...handlers.filter(({ type }) => !types.has(type)).map(({ name }) => name),
    ...[...observed.events].filter((event) => !observed.fetched.has(event)),
  ]
  const notes = [
    observed.isLate && LATE,
    exits > 0 && `It exited ${plural(exits, 'time')}, and was started again.`,
    ignore.length > 0 && `Not compared: ${ignore.join(', ')}.`,
  ].filter((note) => note !== false)

  const runs = scenario ? 1 : settings.runs
  const height = coverage.getHeight()
  const reorgs = Object.values(depths).reduce((sum, count) => sum + count, 0)
  const deepest = Math.max(0, ...Object.keys(depths).map(Number))
  const summary = [
    `${plural(runs, 'history', 'histories')} passed, with ${plural(comparisons, 'comparison')}, on chains of up to ${plural(height, 'block')}.`,
    `${plural(reorgs, 'reorg')}, up to ${deepest} deep: ${shapes.longer} longer, ${shapes.equal} equal, ${shapes.shorter} shorter, ${plural(shapes.rewind, 'rewind')}.`,
    `Orphaned transactions: ${shapes.moved} moved, ${shapes.dropped} dropped, ${shapes.replaced} replaced.`,
    `${plural(shapes.restart, 'restart')}, ${plural(kills, 'kill')}, ${plural(shapes.midSync, 'fork')} during a sync, faults ${settings.faults ? 'on' : 'off'}.`,
    ...(stories.length > 0 ? ['Sharp stories:', ...stories.map((name) => `  ${name}`)] : []),
    ...(neverRan.length > 0
      ? [
          `Never ran: ${neverRan.join(', ')}.${handlers.length > 0 ? '' : ' It fetched no log of these.'}`,
        ]
      : []),
    ...notes,
  ].join('\n')
  return {
    seed,
    runs,
    comparisons,
    shapes,
    depths,
    kills,
    height,
    stories,
    neverRan,
    isLate: observed.isLate,
    summary,
  }
}
