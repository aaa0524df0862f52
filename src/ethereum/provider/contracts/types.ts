import type * as AbiParameters from 'ox/AbiParameters'
import type { ContractBlock } from '../../../chain/surface.js'
import type { Action } from '../../../core/types.js'
import type { EntriesOf, Input, IsLoose, Listed, Written } from '../../abi/payloads.js'
import type { Hex } from '../../hex.js'

/** What a contract's function gets, for an `eth_call` and for a transaction alike. */
export interface FunctionCall<Args = readonly unknown[], State = unknown> {
  /** Spelled as payloads are, so addresses are in lower case. */
  readonly args: Args
  /** The caller: Solidity's `msg.sender`. */
  readonly from: Hex
  /** In wei. */
  readonly value: bigint
  /** The contract that was called. */
  readonly address: Hex
  /** Of the chain's `contract`, before this call. */
  readonly state: State
  readonly block: ContractBlock
  /** Adds actions to the transaction. That is how a function logs, and how it changes the state. */
  emit(...actions: Action[]): void
}

/** As a method, it may name the `State` of a chain whose type does not. */
type ContractFunction<Args, State, Result> = {
  call(call: FunctionCall<Args, State>): Result
}['call']

type FunctionEntry = {
  type: 'function'
  name: string
  inputs: readonly Input[]
  outputs: readonly Input[]
}

type FunctionsIn<Abi> = Extract<EntriesOf<Abi>, FunctionEntry>

// These two spread over the overloads of a name.
type ArgsOf<F> = F extends FunctionEntry ? AbiParameters.decode.ReturnType<F['inputs']> : never
type ResultOf<F> = F extends FunctionEntry
  ? Returned<Written<AbiParameters.decode.ReturnType<F['outputs']>>>
  : never

/** TypeScript takes `() => [1n, true]` to return an array, before it knows the ABI. So that fits too. */
type Returned<Outputs> = Outputs extends readonly []
  ? unknown
  : Outputs extends readonly [infer Only]
    ? Only
    : Outputs extends readonly (infer Each)[]
      ? readonly Each[]
      : never

/**
 * The `functions` of a contract, typed from its ABI. `State` is that of the chain's `contract`.
 *
 * @example
 * const functions: FunctionsOf<typeof abi, ReturnType<typeof token>> = { balanceOf, transfer }
 */
export type FunctionsOf<Abi, State = unknown> =
  IsLoose<FunctionsIn<Abi>> extends true
    ? { readonly [name: string]: ContractFunction<readonly unknown[], State, unknown> | undefined }
    : {
        readonly [F in FunctionsIn<Abi> as
          | F['name']
          | `${F['name']}(${Listed<F['inputs']>})`]?: ContractFunction<
          ArgsOf<F>,
          State,
          ResultOf<F>
        >
      } & { readonly receive?: ContractFunction<readonly [], State, unknown> }
