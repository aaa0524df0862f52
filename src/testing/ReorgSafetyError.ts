import { ChainfoldError } from '../core/errors.js'
import { literal, type Scenario } from '../simulation/surface.js'
import { clip, describeFailure, showRows } from './describeFailure.js'
import { DEFAULT_TIMEOUT_MS, type Settings } from './options.js'
import type { Finding } from './search.js'
import type { ReorgSafetyReason } from './types.js'
import { type Difference, firstDifference, show, showPath } from './values.js'

/** An indexer failed `checkReorgSafety`. If it threw, that error is the `cause`. */
export class ReorgSafetyError extends ChainfoldError {
  override name = 'ReorgSafetyError'
  readonly reason: ReorgSafetyReason
  readonly seed: number | string
  /** The shrunk history. Give it as `scenario` to play it again. */
  readonly scenario: Scenario
  readonly diagram: string
  /** Where the state first differs, and both values there. */
  readonly difference: Difference | undefined
  /** The columns that differ, as `ignore` takes them. None if whole rows do. */
  readonly columns: readonly string[]

  constructor(
    finding: Finding,
    settings: Settings,
    /** How the user's own call starts, as in `checkReorgSafety({ indexer`. */
    opening: string,
  ) {
    const { reason, scenario, states, misbehaviour } = finding
    const { headline, diagram, rows, columns, evidence } = describeFailure(finding, settings)
    const difference = states && firstDifference(states.actual, states.expected)
    const parts = [
      headline,
      difference && describeDifference(difference),
      rows.length > 2 && `The rows that differ:\n${showRows(rows)}`,
      ...evidence,
      reason !== 'constant' && regressionTest(opening, scenario, settings),
    ]
    super(
      parts.filter(Boolean).join('\n\n'),
      misbehaviour?.cause === undefined ? undefined : { cause: misbehaviour.cause },
    )
    this.reason = reason
    this.seed = settings.seed
    this.diagram = diagram
    this.difference = difference
    this.columns = columns
    this.scenario = scenario
    // The message shows them already, and test runners print every enumerable field again.
    for (const key of ['scenario', 'diagram', 'columns'])
      Object.defineProperty(this, key, { enumerable: false })
  }
}

function describeDifference(difference: Difference): string {
  const side = (name: 'actual' | 'expected'): string =>
    name in difference ? clip(show(difference[name])) : '(no such key)'
  return `  at read()${showPath(difference.path)}\n  expected: ${side('expected')}\n  actual:   ${side('actual')}`
}

function regressionTest(
  opening: string,
  { steps, ...heading }: Scenario,
  settings: Settings,
): string {
  const { seed, fold, contract, faults, timeoutMs, graceBlocks, confirmations, ignore } = settings
  const call = [
    opening,
    fold && 'fold',
    contract && 'contract',
    timeoutMs !== DEFAULT_TIMEOUT_MS && `timeoutMs: ${timeoutMs}`,
    graceBlocks > 0 && `graceBlocks: ${graceBlocks}`,
    confirmations && `confirmations: ${literal(confirmations)}`,
    ignore.length > 0 && `ignore: ${literal(ignore)}`,
    faults && `faults: ${literal(faults)}`,
  ].filter(Boolean)
  const lines = steps.map((step) => `  ${literal(step)},\n`).join('')
  return (
    `Seed ${literal(seed)}. ${faults ? 'Faults were on, and may be the cause. ' : ''}As a regression test:\n\n` +
    `await ${call.join(', ')}, scenario: ${literal(heading).slice(0, -2)}, steps: [\n${lines}] } })`
  )
}
