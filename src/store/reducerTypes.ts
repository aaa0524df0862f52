import type { Action } from '../core/types.js'
import type { AnyHandler, HandlerContext, ReadonlyTable } from '../state/surface.js'

/** Changes a draft of the state. It is synchronous, and depends on its arguments alone. */
export type Handler<State, Payload> = (
  state: State,
  action: Action<Payload> & {
    readonly payload: Payload
    /** Its place in the block, from a chain or for a log from `rpcSource`. */
    readonly logIndex?: number
  },
  context: HandlerContext,
) => void

/**
 * Marks the actions of a map of payloads as logs. The mark is protected, so that it is no key of the map.
 */
export declare class FromLogs<Payloads> {
  protected readonly logs?: Payloads
}

/** What every log has, and an action of just any source need not. */
export interface LogFields {
  readonly hash: `0x${string}`
  readonly address: `0x${string}`
  readonly logIndex: number
}

export type LogTypesOf<Payloads> = Payloads extends FromLogs<infer Logs> ? keyof Logs : never

export type LogHandler<State, Payload> = (
  state: State,
  action: Parameters<Handler<State, Payload>>[1] & LogFields,
  context: HandlerContext & { readonly block: { readonly timestamp: number } },
) => void

/** A state as it looks outside a handler: read-only at every depth. */
export type ReadonlyState<T> = T extends Uint8Array | Date | ((...args: never[]) => unknown)
  ? T
  : T extends ReadonlyTable<infer K, infer V>
    ? ReadonlyTable<K, ReadonlyState<V>>
    : T extends ReadonlyMap<infer K, infer V>
      ? ReadonlyMap<K, ReadonlyState<V>>
      : T extends ReadonlySet<infer V>
        ? ReadonlySet<ReadonlyState<V>>
        : T extends string | number | bigint | boolean
          ? T
          : T extends object
            ? { readonly [K in keyof T]: ReadonlyState<T[K]> }
            : T

export interface ReducerDefinition<State, Handlers> {
  initialState: State
  /** One handler for each action type. */
  on?: Handlers
  /** Runs for every block, after its actions. */
  onBlock?: (state: NoInfer<State>, context: HandlerContext) => void
}

/** Interfaces fit the first, and literals with more fields the second. */
type ReduxAction = { type: string } | { type: string; [field: string]: unknown }

// TypeScript infers nothing from a bare generic function in `configureStore`'s map of reducers.
// It does infer from an intersection, and that is all that `& object` is for.
/** What `defineReducer` returns: an ordinary redux reducer. */
export type DefinedReducer<State> = (<A extends ReduxAction>(
  state: ReadonlyState<State> | undefined,
  action: A,
) => ReadonlyState<State>) &
  object

/** A definition once it has been checked. */
export interface Handlers {
  readonly on: ReadonlyMap<string, AnyHandler>
  readonly onBlock?: AnyHandler
  /** Whether `onBlock` must see the blocks without actions too, which rules out ranges. */
  readonly needsEveryBlock: boolean
  /** Of a reducer that `upgradeReducer` made, oldest first. */
  readonly stages?: readonly Stage[]
}

/** One version of a reducer, and when it begins. The first has no beginning. */
export interface Stage {
  readonly handlers: Handlers
  readonly initialState?: object
  readonly fromBlock?: number
  readonly fromAction?: string
  when?(action: Action): boolean
  migrate?(state: Record<string, unknown>): unknown
}
