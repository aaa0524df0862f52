import { enableMapSet } from 'immer'
import { ASYNC_ADVICE, reducerSeam } from '../core/callReducer.js'
import {
  check,
  checkOptions,
  describe,
  isFunction,
  isObject,
  isPlainObject,
} from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { type Action, type AnyReducer, BLOCK_ACTION, type SourceBlock } from '../core/types.js'
import {
  type AnyHandler,
  copyTables,
  createRecorder,
  editWithHandlers,
  isDrafted,
  settle,
  TableView,
} from '../state/surface.js'
import type {
  DefinedReducer,
  Handler,
  Handlers,
  LogHandler,
  LogTypesOf,
  ReducerDefinition,
} from './reducerTypes.js'

export interface DefineReducer {
  <State extends object, Payloads>(
    definition: ReducerDefinition<
      State,
      { [Type in keyof Payloads]: Handler<NoInfer<State>, Payloads[Type]> }
    >,
  ): DefinedReducer<State>

  /**
   * Types every payload from one map.
   *
   * @example
   * defineReducer.withActions<{ Transfer: Transfer }>()({ initialState, on })
   */
  withActions<Payloads>(): <State extends object>(
    definition: ReducerDefinition<
      State,
      {
        [Type in keyof Payloads]?: Type extends LogTypesOf<Payloads>
          ? LogHandler<NoInfer<State>, Payloads[Type]>
          : Handler<NoInfer<State>, Payloads[Type]>
      }
    >,
  ) => DefinedReducer<State>
}

/**
 * Makes a redux reducer from handlers that change a draft. They need no undo code.
 *
 * @example
 * const pings = defineReducer({ initialState: { count: 0 }, on: { Ping: (state) => state.count++ } })
 */
export const defineReducer = /* @__PURE__ */ Object.assign(define, {
  withActions: () => define,
}) as DefineReducer

/** The handlers of a reducer that `defineReducer` made. */
export const handlersOf = (reducer: AnyReducer): Handlers | undefined =>
  reducerSeam.find(reducer)?.handlers as Handlers | undefined

function define(definition: ReducerDefinition<object, object>): AnyReducer {
  const handlers = readHandlers(definition)
  const { initialState } = definition
  const isState =
    isObject(initialState) && (isDrafted(initialState) || initialState instanceof TableView)
  check(isState, 'initialState', 'an object, like { count: 0 }', initialState)
  return reducerOf(handlers, initialState)
}

export function reducerOf(handlers: Handlers, given: object): AnyReducer {
  enableMapSet()
  const initialState = settle(given)

  // A store calls the handlers itself. This serves everyone who wants a plain reducer.
  function reducer(
    state: unknown = copyTables(initialState),
    action: Action,
    block?: object,
  ): unknown {
    if (action !== BLOCK_ACTION && !handlers.on.has(action.type)) return state
    const slice = Object.isFrozen(state) ? state : settle(state)
    const edit = editWithHandlers(handlers, slice, '', strictBlock(block), createRecorder(0))
    edit.apply(action)
    return edit.result()
  }
  const endBlock: AnyReducer = (state, _action, block) => reducer(state, BLOCK_ACTION, block)
  return reducerSeam.attach(reducer, { handlers, endBlock: handlers.onBlock && endBlock })
}

function readHandlers(definition: ReducerDefinition<object, object>): Handlers {
  checkOptions('defineReducer', definition, ['initialState', 'on', 'onBlock'])
  const { on = {}, onBlock } = definition
  check(isPlainObject(on), 'on', 'an object with one handler for each action type', on)
  const entries = Object.entries(on)
  for (const [type, handler] of entries) checkHandler(`the handler for ${describe(type)}`, handler)
  if (onBlock !== undefined) checkHandler('onBlock', onBlock)
  return {
    on: new Map(entries as [string, AnyHandler][]),
    onBlock: onBlock && ((state, _action, context) => onBlock(state as object, context)),
    needsEveryBlock: !!onBlock,
  }
}

function checkHandler(name: string, handler: unknown): void {
  check(isFunction(handler), name, 'a function', handler)
  // Only async functions and generators have this tag.
  if (Symbol.toStringTag in handler) {
    throw new UsageError(`${name} must be synchronous, not async or a generator. ${ASYNC_ADVICE}`)
  }
}

/** A contract gets part of a block, and other callers give none. An error beats a made-up value. */
const strictBlock = (known?: object): SourceBlock =>
  new Proxy({ ...known } as SourceBlock, {
    get(block, key: keyof SourceBlock) {
      if (key in block) return block[key]
      throw new UsageError(
        `this handler reads block.${String(key)}, which only a store can give to its \`reducers\`.`,
      )
    },
  })
