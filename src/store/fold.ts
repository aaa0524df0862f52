// Fold: run the reducers over blocks. This makes new states, and changes none that exists.

import { actionsOf, leavesOutLogIndex, withLogIndex } from '../core/batch.js'
import { callReducer } from '../core/callReducer.js'
import { messageOf, ReducerError, UsageError } from '../core/errors.js'
import { BLOCK_ACTION, type NamedReducers, type Plan, type SourceBlock } from '../core/types.js'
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

/** Gives each action of a block to every reducer. `onBlock` runs last, unless the block is only expected. */
export function foldBlock(
  reducers: NamedReducers,
  state: RootState,
  block: SourceBlock,
  isMined = true,
): Step {
  const actions = actionsOf(block)
  const recorder = createRecorder(actions.length)
  // An edit takes one slice through the block. Handlers write to drafts, much as with immer.
  const edits = reducers.map(([name, reducer]) => {
    const handlers = handlersOf(reducer)
    const edit = handlers
      ? editWithHandlers(handlers, state[name], name, block, recorder)
      : editWithReducer(reducer, state[name], name, recorder)
    return { name, edit }
  })

  const needsLogIndex = leavesOutLogIndex(block)
  for (let index = 0; index < actions.length + Number(isMined); index++) {
    const action = actions[index] ?? BLOCK_ACTION
    const given = needsLogIndex && action !== BLOCK_ACTION ? withLogIndex(action, index) : action
    recorder.setAction(action)
    for (const { name, edit } of edits) {
      try {
        edit.apply(given)
      } catch (cause) {
        throw new ReducerError(name, block, action, cause)
      }
    }
  }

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
