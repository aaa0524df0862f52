import { describe, isObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { tableAt } from '../../state/surface.js'
import { handlersOf, type Internals } from '../../store/surface.js'
import { copyWindow } from '../../views/surface.js'
import { findMisfits } from './checkFit.js'
import { startReading } from './reading.js'
import { findKeyProblem, valueAt } from './rows.js'
import type { Definitions } from './typeDefs.js'

const shown = (path: readonly string[]): string => `[${path.map(describe).join(', ')}]`

/** Holds the definitions against the state that the store has at this moment. */
export function checkState(definitions: Definitions, { undoWindow, settings }: Internals): void {
  const { tables, values, pageFields } = definitions
  const state = undoWindow.getState()
  const scope = { state, tables, reading: startReading(copyWindow(undoWindow)) }
  function stagesOf([name]: readonly string[]) {
    const [, reducer] = settings.reducers.find(([key]) => key === name) ?? []
    return (reducer && handlersOf(reducer)?.stages) ?? []
  }
  const isInSomeVersion = (path: readonly string[]): boolean =>
    stagesOf(path).some(({ initialState }) => valueAt(initialState, path.slice(1)))
  /** Only a warning for a reducer with upgrades, whose other versions may have what is missing. */
  function complain(path: readonly string[], problem: string): void {
    if (stagesOf(path).length < 2) throw new UsageError(problem)
    console.warn(`${problem} Ignore this if an upgrade changes that.`)
  }

  for (const type of tables.values()) {
    const { name, path } = type
    const table = tableAt(state, path, name)
    // A warning and no error, because a `migrate` may make a table that no initial state shows.
    if (!table && !isInSomeVersion(path))
      console.warn(
        `${name} will have no rows: no version of the reducer ${describe(path[0])} starts with a table at ${describe(path.slice(1).join('.'))}. Check its path.`,
      )
    const [key] = table?.version.use().keys() ?? []
    const problem = key !== undefined && findKeyProblem(type, key)
    if (problem) complain(path, problem)
  }
  for (const { path, problem, hasRows } of findMisfits(definitions, scope)) {
    if (hasRows) complain(path, problem)
    else console.warn(`${problem} Ignore this if you give it a resolver, or an upgrade mends it.`)
  }
  for (const [name, path] of values) {
    if (path[0] === undefined || Object.hasOwn(state, path[0])) continue
    throw new UsageError(
      `Query.${name} has the path ${shown(path)}. Start it with a reducer's name.`,
    )
  }
  for (const [label, { path = [] }] of pageFields) {
    const firstField = path.findIndex((part) => typeof part !== 'string')
    const fixed = (firstField < 0 ? path : path.slice(0, firstField)) as readonly string[]
    if (isObject(valueAt(state, fixed)) || isInSomeVersion(fixed)) continue
    complain(fixed, `${label} has rows at ${shown(fixed)}, where the state has nothing to list.`)
  }
}
