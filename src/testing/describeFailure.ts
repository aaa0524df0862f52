import { oneLine } from '../core/text.js'
import { createReplay, type Scenario } from '../simulation/surface.js'
import { differingColumns, differingRows, type RowDifference } from './columns.js'
import type { Settings } from './options.js'
import type { Finding } from './search.js'
import { show } from './values.js'

const MAX_VALUE_LENGTH = 300
const MAX_DIAGRAM_LINES = 30

/** A failure in words, for an error's message and for the command. */
export interface Description {
  readonly headline: string
  readonly diagram: string
  readonly rows: readonly RowDifference[]
  /** The only columns that differ, if no row is missing. */
  readonly columns: readonly string[]
  /** The paragraphs that follow the headline. */
  readonly evidence: readonly string[]
}

export const clip = (text: string): string =>
  text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text

export function describeFailure(finding: Finding, settings: Settings): Description {
  const { reason, scenario, states, misbehaviour, output, isWithoutFork } = finding
  const columns = states ? differingColumns(states.actual, states.expected) : []
  const rows = states ? differingRows(states.actual, states.expected) : []
  const diagram = draw(scenario)
  const ignoring = `\`ignore: ${JSON.stringify(columns).replaceAll('"', "'")}\``
  const trouble = misbehaviour?.message + (reason === 'timeout' ? '.' : '')
  const headlines: Record<Finding['reason'], string> = {
    mismatch: `the indexer's state differs from ${settings.fold ? 'the fold of' : 'that of a fresh one that only saw'} the winning branch.`,
    'non-deterministic':
      'the indexer is non-deterministic: two fresh instances differ on the same blocks, with no fork. ' +
      (columns.length > 0
        ? `They differ in ${columns.join(', ')}. If that is a random id or a creation time, give ${ignoring}. Otherwise look`
        : 'Look') +
      ' for a clock, a random number, or a variable or database that instances share.',
    constant:
      'read() gave the same value every time, so this check proves nothing. See that it returns the state, ' +
      `that \`sync\` waits, and that the indexer handles your \`actions\`. It gave ${clip(show(settings.observed.first?.state))}`,
    error: trouble,
    timeout: trouble,
  }
  const cause = states && settings.getCause?.()
  const isCounter =
    !cause &&
    reason === 'mismatch' &&
    columns.length > 0 &&
    columns.every((name) => /(^|[._])id$/i.test(name))
  const evidence = [
    isWithoutFork &&
      scenario.steps.length > 0 &&
      'This was a fresh instance. It saw no fork, but only the winning branch of this story.',
    finding.wasChanging && 'Its state was still changing, so it may be stuck in a retry.',
    isCounter &&
      `Only ${columns.join(', ')} differs. If a counter of the database makes it, give ${ignoring}.`,
    reason !== 'constant' && scenario.steps.length > 0 && shorten(diagram),
    finding.hasRunOut &&
      `Shrinking ran out of its ${settings.shrinkMs / 1000} s, so a smaller story may fail too. To go on, raise \`shrinkMs\`.`,
    output &&
      `Its last output:\n${output
        .trimEnd()
        .split('\n')
        .map((line) => `  ${oneLine(line)}`)
        .join('\n')}`,
  ].filter((part): part is string => Boolean(part))
  return { headline: cause ?? headlines[reason], diagram, rows, columns, evidence }
}

export const showRows = (rows: readonly RowDifference[]): string =>
  rows
    .map(({ at, side, row }) =>
      oneLine(`  ${side === 'actual' ? 'actual  ' : 'expected'} ${at && `${at}: `}${clip(row)}`),
    )
    .join('\n')

function draw(scenario: Scenario): string {
  const replay = createReplay(scenario)
  replay.finish()
  return replay.draw()
}

/** Leaves out the middle of each long run of empty blocks, and then the start, as the fork is at the end. */
function shorten(diagram: string): string {
  const folded = diagram.replace(/(?:^● #\d+ \S+\n){6,}/gm, (run) => {
    const lines = run.trimEnd().split('\n')
    return `${lines[0]}\n⋮ ${lines.length - 2} more blocks\n${lines.at(-1)}\n`
  })
  const lines = folded.split('\n')
  const hidden = lines.length - MAX_DIAGRAM_LINES
  return hidden <= 1 ? folded : [lines[0], '⋮', ...lines.slice(hidden + 1)].join('\n')
}
