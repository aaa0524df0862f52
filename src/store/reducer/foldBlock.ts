import { actionsOf, withLogIndex } from '../../core/batch.js'
import { callReducer } from '../../core/callReducer.js'
import { messageOf, ReducerError, UsageError } from '../../core/errors.js'
import { type Action, type AnyReducer, BLOCK_ACTION, type SourceBlock } from '../../core/types.js'
import { copyTables, createRecorder, type Writes } from '../../state/surface.js'
import { handlersOf } from './defineReducer.js'
import { foldWithHandlers, foldWithReducer } from './sliceFold.js'

export type NamedReducers = readonly (readonly [name: string, reducer: AnyReducer])[]
export type RootState = Readonly<Record<string, unknown>>

/** A block that has been applied: the state after it, and the writes that made that state. */
export interface Step {
  readonly block: SourceBlock
  /** With each batch's members in its place. Patches name these. */
  readonly actions: readonly Action[]
  readonly state: RootState
  readonly writes: Writes
}

export function initialStateOf(reducers: NamedReducers): RootState {
  const slices = reducers.map(([name, reducer]) => {
    try {
      const slice = callReducer(reducer, undefined, { type: 'chainfold/init' })
      return [name, handlersOf(reducer) ? slice : copyTables(slice)]
    } catch (cause) {
      throw new UsageError(`reducer "${name}" has no initial state: ${messageOf(cause)}`, { cause })
    }
  })
  return Object.freeze(Object.fromEntries(slices))
}

/**
 * Gives each action of a block to every reducer. It is pure: `state` stays as it was. `onBlock`
 * does not run for a block that is only expected.
 */
export function foldBlock(
  reducers: NamedReducers,
  state: RootState,
  block: SourceBlock,
  isMined = true,
): Step {
  const actions = actionsOf(block)
  const recorder = createRecorder(actions.length)
  const folds = reducers.map(([name, reducer]) => {
    const handlers = handlersOf(reducer)
    const fold = handlers
      ? foldWithHandlers(handlers, state[name], name, block, recorder)
      : foldWithReducer(reducer, state[name], name, recorder)
    return { name, fold }
  })

  function apply(action: Action, asHandlersGetIt = action): void {
    recorder.setAction(action)
    for (const { name, fold } of folds) {
      try {
        fold.apply(asHandlersGetIt)
      } catch (cause) {
        throw new ReducerError(name, block, action, cause)
      }
    }
  }
  const needsLogIndex = isOfChain(block)
  actions.forEach((action, index) => {
    apply(action, needsLogIndex ? withLogIndex(action, index) : action)
  })
  if (isMined) apply(BLOCK_ACTION)

  let next = state
  for (const { name, fold } of folds) {
    const slice = fold.result()
    if (!Object.is(slice, state[name])) next = Object.freeze({ ...next, [name]: slice })
  }
  return { block, actions, state: next, writes: recorder.finish(block) }
}

/** By its shape, because a chain's blocks also come through wrappers and from storage. */
const isOfChain = (block: SourceBlock): boolean => 'merkleRoot' in block && 'salt' in block
