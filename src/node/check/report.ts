import { writeFile } from 'node:fs/promises'
import { messageOf } from '../../core/errors.js'
import { oneLine, printable } from '../../core/text.js'
import type { Scenario } from '../../simulation/surface.js'
import { cuesOf } from '../../testing/cues.js'
import { clip, describeFailure, showRows } from '../../testing/describeFailure.js'
import type { Settings } from '../../testing/options.js'
import type { Finding } from '../../testing/search.js'
import type { ReorgSafetyResult } from '../../testing/types.js'
import { show } from '../../testing/values.js'

const MAX_STEPS_SHOWN = 12

export interface Report {
  readonly exitCode: number
  readonly text: string
  /** What `--json` prints. */
  readonly data: {
    readonly verdict: 'pass' | 'fault' | 'unchecked'
    readonly [field: string]: unknown
  }
}

/** The check's messages name its options. A user of the command knows them as flags. */
export const inFlags = (text: string): string =>
  text
    .replace(/`ignore: \[(.*?)\]`/g, (_, list) => `--ignore ${list.replaceAll("'", '')}`)
    .replace(
      /`?\b(timeoutMs|startTimeoutMs|shrinkMs|maxDepth)\b`?/g,
      (_, name) => FLAGS[name] as string,
    )
    .replace(/^(runs|confirmations|seed) must/, '--$1 must')
    .replace(/^read\(\) threw/, 'its state could not be read')
    .replace(/^read\(\) took/, 'reading its state took')
    .replace(/^creating the indexer threw: /, '')

const FLAGS: Record<string, string> = {
  timeoutMs: '--timeout',
  startTimeoutMs: '--start-timeout',
  shrinkMs: '--shrink-time',
  maxDepth: '--max-depth',
}

export const reportPass = ({ summary, ...result }: ReorgSafetyResult): Report => ({
  exitCode: 0,
  text: `PASS\n\n${summary}`,
  data: { verdict: 'pass', ...result, summary },
})

export const reportUnchecked = (cause: string, exitCode = 2): Report => ({
  exitCode,
  text: `COULD NOT CHECK: ${cause}`,
  data: { verdict: 'unchecked', message: cause },
})

export async function reportFinding(
  finding: Finding,
  settings: Settings,
  file: string | undefined,
): Promise<Report> {
  const { reason, scenario, output, isWithoutFork, hasRunOut = false } = finding
  const { headline, diagram, rows, columns, evidence } = describeFailure(finding, settings)
  const isFault = !isWithoutFork && reason !== 'constant' && reason !== 'non-deterministic'
  const message = reason === 'constant' ? constantState(settings) : inFlags(headline)
  const hasStory = reason !== 'constant' && scenario.steps.length > 0
  const problem = hasStory && file ? await save(scenario, file) : undefined
  const scenarioFile = hasStory && !problem ? file : undefined

  const text = [
    `${isFault ? 'FAULT' : 'COULD NOT CHECK'}: ${message}`,
    rows.length > 0 && showRows(rows),
    ...evidence.map(inFlags),
    hasStory && describeSteps(scenario),
    hasStory &&
      isWithoutFork &&
      'If these events could not happen on a real chain, give your own `actions` in --config.',
    problem,
    scenarioFile &&
      `Seed ${settings.seed}. To play this story again, add: --scenario ${scenarioFile}`,
  ]
  return {
    exitCode: isFault ? 1 : 2,
    text: text.filter(Boolean).join('\n\n'),
    data: {
      verdict: isFault ? 'fault' : 'unchecked',
      ...{ reason, message, seed: settings.seed, rows, columns, output, hasRunOut },
      ...(hasStory && { diagram, scenario, scenarioFile }),
    },
  }
}

const constantState = ({ observed }: Settings): string =>
  `its state never changed, so this check proves nothing. It was always ${oneLine(clip(show(observed.first?.state)))}\n` +
  (observed.fetched.size === 0
    ? 'It fetched no log of these contracts. See that --contract has its addresses and ABIs, and that it starts at block 0 or 1. '
    : 'It fetched logs, so see that the state that is read holds them. ') +
  'If it waits for confirmations, give --confirmations.'

/** Gives the problem, if there is one. The verdict stands without the file. */
const save = (scenario: Scenario, file: string): Promise<string | undefined> =>
  writeFile(file, `${printable(JSON.stringify(scenario, null, 2))}\n`).then(
    () => undefined,
    (error) => `The story could not be saved: ${messageOf(error)}. Give --out another file.`,
  )

/** What the diagram does not show: the order of the last steps, and what was done to the program. */
function describeSteps(scenario: Scenario): string {
  const cues = cuesOf(scenario)
  const words = scenario.steps.flatMap((step, index) => {
    const own = cues[index] ?? []
    const blocks =
      step.do === 'setHead'
        ? `back to ${step.block}`
        : ['as' in step ? step.as : []]
            .flat()
            .join(' ')
            .replace(/ (\S+ ){6,}/, ' … ')
    const isRewind = step.do === 'reorg' && step.blocks?.length === 0
    const target = blocks || (isRewind ? 'the parent' : 'a new branch')
    const move = step.do === 'reorg' ? `reorg to ${target}` : blocks || step.do
    if (own.includes('stop')) return ['stop', move, 'start']
    if (own.includes('kill')) return [move, 'kill while it works', 'start']
    return own.includes('mid-sync') ? `${move} while it syncs` : move
  })
  return `Steps: ${words.length > MAX_STEPS_SHOWN ? '…; ' : ''}${words.slice(-MAX_STEPS_SHOWN).join('; ')}`
}
