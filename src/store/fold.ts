// Fold: run the reducers over blocks. This makes new states, and changes none that exists.

import { actionsOf, leavesOutLogIndex, withLogIndex } from '../core/batch.js'
import { callReducer } from '../core/callReducer.js'
import { messageOf, ReducerError, UsageError } from '../core/errors.js'
import {
  type Action,
  BLOCK_ACTION,
  type NamedReducers,
  type Plan,
  type SourceBlock,
} from '../core/types.js'
import { copyTables, createRecorder, editWithHandlers, editWithReducer } from '../state/surface.js'
import type { Update } from './actions.js'
import { handlersOf } from './defineReducer.js'
import type { RootState, Step, UndoWindow } from './undoWindow.js'

/** Works out all that a plan leads to, and leaves the store as it is. */
export function foldPlan(reducers: NamedReducers, undoWindow: UndoWindow, plan: Plan): Update {
  const { depth, blocks, areFinal = false } = plan
  // This is the undo: go on from the state that the store had `depth` blocks ago.
  let state = undoWindow.getState(depth)
  const reverted = undoWindow.steps.slice(undoWindow.steps.length - depth).reverse()

  const applied: Step[] = []
  for (const block of blocks) {
    const step = foldBlock(reducers, state, block)
    applied.push(step)
    state = step.state
  }
  return { state, reverted, applied, areFinal }
}

/** Gives each action of a block to every reducer. */
export function foldBlock(
  reducers: NamedReducers,
  state: RootState,
  block: SourceBlock,
  isMined = true,
): Step {
  const actions = actionsOf(block)
  // It notes each write, for `why`.
  const recorder = createRecorder(actions.length)
  // An edit takes one slice through the block. For an ordinary reducer, `edit.apply(action)` comes to
  // `slice = reducer(slice, action)`. The handlers of a `defineReducer` write to drafts, as with immer.
  const edits = reducers.map(([name, reducer]) => {
    const handlers = handlersOf(reducer)
    const edit = handlers
      ? editWithHandlers(handlers, state[name], name, block, recorder)
      : editWithReducer(reducer, state[name], name, recorder)
    return { name, edit }
  })

  function apply(action: Action, asReducersGetIt = action): void {
    recorder.setAction(action)
    for (const { name, edit } of edits) {
      try {
        edit.apply(asReducersGetIt)
      } catch (cause) {
        throw new ReducerError(name, block, action, cause)
      }
    }
  }
  const needsLogIndex = leavesOutLogIndex(block)
  let index = 0
  for (const action of actions)
    apply(action, needsLogIndex ? withLogIndex(action, index++) : action)
  // This runs each `onBlock`. A block that a tracker only expects has no end yet.
  if (isMined) apply(BLOCK_ACTION)

  let next = state
  for (const { name, edit } of edits) {
    const slice = edit.result()
    if (!Object.is(slice, state[name])) next = Object.freeze({ ...next, [name]: slice })
  }
  return { block, actions, state: next, writes: recorder.finish(block) }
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
