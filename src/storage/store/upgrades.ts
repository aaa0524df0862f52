// A reducer may gain, lose or move an upgrade between two runs. What was stored stays right only if
// that upgrade begins after the stored head, both where it was and where it is.

import { callReducer } from '../../core/callReducer.js'
import { isPlainObject } from '../../core/checks.js'
import type { Action, NamedReducers } from '../../core/types.js'
import { handlersOf, type RootState, type Stage } from '../../store/surface.js'
import { stateBefore, type WindowCopy } from '../../views/surface.js'
import type { RareActions } from './rareActions.js'

/** When each later version of a reducer begins: a block's number, or an action's type. */
export type Upgrades = Readonly<Record<string, readonly Start[]>>
type Start = number | string

const startOf = ({ fromBlock, fromAction }: Stage): Start => fromBlock ?? (fromAction as string)

const upgradeOf = (name: string, start: Start): string =>
  `the upgrade of "${name}" from ${typeof start === 'number' ? 'block' : 'the action'} ${start}`

const laterStagesOf = (reducer: NamedReducers[number][1]): readonly Stage[] =>
  handlersOf(reducer)?.stages?.slice(1) ?? []

export const upgradesOf = (reducers: NamedReducers): Upgrades =>
  Object.fromEntries(reducers.map(([name, reducer]) => [name, laterStagesOf(reducer).map(startOf)]))

const versionIn = (state: RootState, name: string): number =>
  (state[name] as { version?: number } | null)?.version ?? 1

/** What differs, in words. `saved` is undefined for data of format 1, which only has each state's `version`. */
export function findUpgradeChange(
  reducers: NamedReducers,
  saved: Upgrades | undefined,
  copy: WindowCopy,
  rareActions: RareActions,
): string | undefined {
  for (const [name, reducer] of reducers) {
    const [stages, was] = [laterStagesOf(reducer), saved?.[name]]
    const isKnownToHaveNone = was ? was.length === 0 : stages.length === 0
    const passed = isKnownToHaveNone ? 0 : versionIn(stateBefore(copy, 0), name) - 1
    const lost = was
      ?.slice(0, passed)
      .find((start, at) => !stages[at] || start !== startOf(stages[at]))
    if (lost !== undefined)
      return `has been through ${upgradeOf(name, lost)}, which this store does not have`
    if (passed > stages.length)
      return `has been through ${passed} upgrades of "${name}", and this store has ${stages.length}`
    const latest = stages[passed - 1]
    if (latest?.fromBlock !== undefined && !findPastStart(latest, copy, rareActions))
      return `is already past ${upgradeOf(name, latest.fromBlock)}, at an earlier block`

    for (const [at, stage] of stages.entries()) {
      if (at < passed || was?.[at] === startOf(stage)) continue
      const doubt = findPastStart(stage, copy, rareActions)
      if (doubt) return `was made without ${upgradeOf(name, startOf(stage))}, and ${doubt}`
    }
  }
  return undefined
}

function findPastStart(
  { fromBlock, fromAction, when }: Stage,
  { steps, finalBlock }: WindowCopy,
  rareActions: RareActions,
): string | undefined {
  const head = steps.at(-1)?.block ?? finalBlock
  if (fromBlock !== undefined)
    return head && head.number >= fromBlock ? `already ends at block ${head.number}` : undefined
  const final = rareActions(fromAction as string)
  const begins = (action: Action): boolean => action.type === fromAction && (when?.(action) ?? true)
  if (final?.some(begins) || steps.some(({ actions }) => actions.some(begins)))
    return 'already holds that action'
  return final ? undefined : 'may already hold that action'
}

/**
 * Gives each state the `version` that it would have on a fresh store, when a reducer has gained its
 * first upgrade or lost its last. Returns `copy` itself if there is nothing to do.
 */
export function withVersions(
  reducers: NamedReducers,
  saved: Upgrades | undefined,
  copy: WindowCopy,
): WindowCopy {
  // A slice that a block left alone must stay the same object.
  const amended = new Map<object, object>()
  function amend(state: RootState): RootState {
    const slices = { ...state }
    for (const [name, reducer] of reducers) {
      const [slice, hasVersions] = [state[name], laterStagesOf(reducer).length > 0]
      if (!hasVersions && !saved?.[name]?.length) continue
      if (!isPlainObject(slice) || Object.hasOwn(slice, 'version') === hasVersions) continue
      if (!amended.has(slice)) {
        const initial = callReducer(reducer, undefined, { type: 'chainfold/init' }) as object
        amended.set(slice, toggleVersion(slice, initial))
      }
      slices[name] = amended.get(slice)
    }
    return Object.freeze(slices)
  }
  const finalState = amend(copy.finalState)
  const steps = copy.steps.map((step) => ({ ...step, state: amend(step.state) }))
  return amended.size > 0 ? { ...copy, finalState, steps } : copy
}

function toggleVersion(slice: object, initial: object): object {
  const fields = Object.entries(slice).filter(([key]) => key !== 'version')
  if (!Object.hasOwn(slice, 'version')) {
    // It comes after the initial state's keys, and before those that handlers have added.
    const added = fields.findIndex(([key]) => !Object.hasOwn(initial, key))
    fields.splice(added === -1 ? fields.length : added, 0, ['version', 1])
  }
  return Object.freeze(Object.fromEntries(fields))
}
