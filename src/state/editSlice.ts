import { callReducer, refuseAsync } from '../core/callReducer.js'
import { check, isFunction, isObject } from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { type Action, type AnyReducer, BLOCK_ACTION, type SourceBlock } from '../core/types.js'
import type { InheritedNames } from './draft/InheritedNames.js'
import { isNewState } from './draft/isNewState.js'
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
  /** The editor's drafts are of `start`, and have had the actions in `done`. */
  let editor: SliceEditor | undefined
  let start = slice
  const done: Action[] = []
  const handlerOf = (action: Action): AnyHandler | undefined =>
    action === BLOCK_ACTION ? onBlock : on.get(action.type)

  function because(reason: string, ...rest: unknown[]): unknown {
    editor?.checkRunning()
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

  function run(handler: AnyHandler, action: Action, inherited?: InheritedNames): void {
    editor ??= new SliceEditor(start, name, recorder.record)
    const written = recorder.size()
    const returned = editor.run(handler, action, context, inherited)
    refuseAsync(returned, 'a handler')
    if (isObject(returned) && isNewState(returned, editor, name, recorder.size() > written))
      throw new UsageError('a handler returned a new state. Change the one that it is given.')
  }

  function endDrafts(): unknown {
    if (editor) start = editor.result()
    editor = undefined
    done.length = 0
    return start
  }

  /** Starts the action afresh, if its handler took `constructor` for a key. Says whether it did. */
  function runAgain(handler: AnyHandler, action: Action, written: number): boolean {
    const inherited = editor?.inherited?.forSecondRun()
    if (!inherited) return false
    editor = undefined
    for (const earlier of done) run(handlerOf(earlier) as AnyHandler, earlier)
    endDrafts()
    recorder.cutTo(written)
    run(handler, action, inherited)
    endDrafts()
    return true
  }

  return {
    apply(action) {
      const handler = handlerOf(action)
      if (!handler) return
      const written = recorder.size()
      try {
        run(handler, action)
      } catch (error) {
        if (runAgain(handler, action, written)) return
        throw error
      }
      if (!runAgain(handler, action, written)) done.push(action)
    },
    result: endDrafts,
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
