import { isDraft } from 'immer'
import { callReducer, refuseAsync } from '../core/callReducer.js'
import { check, isFunction, isObject } from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { type Action, type AnyReducer, BLOCK_ACTION, type SourceBlock } from '../core/types.js'
import { checkRunning } from './draft/handlerScope.js'
import { SliceEditor } from './draft/SliceEditor.js'
import { settle } from './draft/settle.js'
import { diff } from './patches/diff.js'
import type { Recorder } from './patches/recorder.js'

/** Labels the writes made inside `write`, and returns what `write` returns. */
export interface Because {
  <T>(reason: string, write: () => T): T
  <T>(reason: string, meta: unknown, write: () => T): T
}

/** What a handler gets beside its state and action. */
export interface HandlerContext {
  readonly block: SourceBlock
  readonly because: Because
}

export type AnyHandler = (state: unknown, action: Action, context: HandlerContext) => unknown

/** One reducer at work on one block. */
export interface SliceEdit {
  apply(action: Action): void
  result(): unknown
}

/** Runs the handlers of a `defineReducer`. */
export function editWithHandlers(
  { on, onBlock }: { on: ReadonlyMap<string, AnyHandler>; onBlock?: AnyHandler },
  slice: unknown,
  name: string,
  block: SourceBlock,
  recorder: Recorder,
): SliceEdit {
  let editor: SliceEditor | undefined

  function because(reason: string, ...rest: unknown[]): unknown {
    checkRunning(editor as SliceEditor)
    const write = rest.pop()
    check(typeof reason === 'string', 'the reason given to because', 'a string', reason)
    check(isFunction(write), 'the last argument of because', 'a function', write)

    editor?.checkpoint()
    const [meta] = rest
    const outer = recorder.setLabel(
      meta === undefined ? { reason } : { reason, meta: settle(meta) },
    )
    try {
      return refuseAsync(write(), 'the function given to because')
    } finally {
      editor?.checkpoint()
      recorder.setLabel(outer)
    }
  }
  const context: HandlerContext = { block, because: because as Because }

  return {
    apply(action) {
      const handler = action === BLOCK_ACTION ? onBlock : on.get(action.type)
      if (!handler) return
      editor ??= new SliceEditor(slice, name, recorder.record)
      const written = recorder.size()
      const returned = refuseAsync(editor.run(handler, action, context), 'a handler')
      if (recorder.size() === written && looksLikeNewState(returned, slice)) {
        throw new UsageError('a handler returned a new state. Change the one that it is given.')
      }
    },
    result: () => (editor ? editor.result() : slice),
  }
}

/** Runs an ordinary redux reducer, and finds its writes by comparing its states. */
export function editWithReducer(
  reducer: AnyReducer,
  slice: unknown,
  name: string,
  recorder: Recorder,
): SliceEdit {
  let state = slice
  return {
    apply(action) {
      if (action === BLOCK_ACTION) return
      const before = state
      state = callReducer(reducer, before, action)
      diff([], name, before, state, recorder.record)
    },
    result: () => state,
  }
}

/** Arrow functions return things by accident, so only a new value shaped like the state is a slip. */
function looksLikeNewState(returned: unknown, slice: unknown): boolean {
  // What it assigned to the state, as `(state) => (state.list = [1])` returns it, is frozen by now.
  if (!isObject(returned) || isDraft(returned) || Object.isFrozen(returned)) return false
  if (Object.getPrototypeOf(returned) !== Object.getPrototypeOf(slice)) return false
  if (returned instanceof Map || returned instanceof Set) return true
  // Empty is what `splice` returns when it removes nothing.
  const keys = Object.keys(returned)
  return keys.length > 0 && (Array.isArray(slice) || keys.every((key) => key in (slice as object)))
}
