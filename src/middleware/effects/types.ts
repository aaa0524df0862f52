import type { Dispatch, Middleware } from 'redux'
import type { Action, SourceBlock } from '../../core/types.js'
import type { RetryOptions } from '../../store/surface.js'

/** What an effect gets beside its action. */
export interface EffectContext<State = unknown> {
  /** The block that holds the action. */
  readonly block: SourceBlock
  /** The same each time that this effect runs for this action, so a receiver can drop repeats. */
  readonly key: string
  /** Aborted when the store closes. */
  readonly signal: AbortSignal
  /** The state now, which may be some blocks further on. */
  getState(): State
  /** Sends a transaction to the store's source, and returns what the source returns. */
  submit(action: Action): unknown
}

/** Something to do outside the state, for each action of one type. */
export interface Effect<Payload = unknown, State = unknown> {
  /** Part of each `key`, and needed with storage. Default: its type. */
  readonly name?: string
  readonly type: string
  /** How many to wait for. The action's own block counts as 1, which is the default. */
  readonly confirmations?: number
  run(
    action: Action<Payload> & { readonly payload: Payload },
    context: EffectContext<State>,
  ): unknown
  /** Called when the block of an action that it ran for is orphaned. */
  onRevert?(
    action: Action<Payload> & { readonly payload: Payload },
    context: EffectContext<State>,
  ): unknown
}

/** The options of `effectsMiddleware`. */
export interface EffectsOptions {
  /** For each call. The delay doubles, up to 30 s. Default: 3 attempts, and 100 ms. */
  retry?: RetryOptions
}

/** What `effectsMiddleware` gives: a middleware whose work can be awaited. */
export interface Effects extends Middleware<unknown, unknown, Dispatch> {
  /** Resolves when no effect is running or due. Those that wait for confirmations do not count. */
  idle(): Promise<void>
}

export type NamedEffect = Effect & { readonly name: string; readonly confirmations: number }
