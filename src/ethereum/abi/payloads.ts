// What `readAbi` and `compileDecoder` do to a literal ABI, said again in types.

import type * as OxAbi from 'ox/Abi'
import type * as AbiParameters from 'ox/AbiParameters'
import type { Action } from '../../core/types.js'
import type { FromLogs, LogFields } from '../../store/surface.js'
import type { Hex } from '../hex.js'

export type Input = AbiParameters.Parameter & { indexed?: boolean }
type EventEntry = { type: 'event'; name: string; inputs: readonly Input[] }

export type EntriesOf<Abi> = Abi extends { abi: infer Inner }
  ? EntriesOf<Inner>
  : Abi extends string
    ? EntriesOf<readonly [Abi]>
    : Abi extends readonly string[]
      ? OxAbi.from.ReturnType<Abi>[number]
      : Abi extends readonly (infer Item)[]
        ? EntriesOf<Item>
        : Abi

export type EventsIn<Abi> = Exclude<Extract<EntriesOf<Abi>, EventEntry>, { anonymous: true }>

type Unhashed<I extends Input> =
  AbiParameters.decode.ReturnType<readonly [I]> extends readonly [infer Value] ? Value : unknown

/** A log holds only the hash of these. One who stages it may give the value instead. */
type ValueOf<I extends Input, IsStaged> = I extends {
  indexed: true
  type: 'string' | 'bytes' | 'tuple' | `${string}]`
}
  ? Hex | (IsStaged extends true ? Unhashed<I> : never)
  : Unhashed<I>

/** What may be given for a value. Hex is checked when the program runs, so any string will do. */
export type Written<Value> = Value extends Hex
  ? string | Uint8Array
  : Value extends object
    ? { readonly [Key in keyof Value]: Written<Value[Key]> }
    : Value

type NameOf<I> = I extends { name: infer Name extends string } ? Name : ''

export type ArgsOf<Inputs extends readonly Input[], IsStaged = false> =
  '' extends NameOf<Inputs[number]>
    ? { readonly [Index in keyof Inputs]: ValueOf<Inputs[Index], IsStaged> }
    : { readonly [I in Inputs[number] as NameOf<I>]: ValueOf<I, IsStaged> }

type Canonical<I> = I extends { type: `tuple${infer Brackets}`; components: infer Components }
  ? `(${Listed<Components>})${Brackets}`
  : I extends { type: infer Type extends string }
    ? Type
    : never

export type Listed<Inputs> = Inputs extends readonly [infer First, ...infer Rest]
  ? `${Canonical<First>}${First extends { indexed: true } ? ' indexed' : ''}${Rest extends readonly [] ? '' : `,${Listed<Rest>}`}`
  : ''

type LayoutOf<E> = E extends EventEntry ? `${E['name']}(${Listed<E['inputs']>})` : never

export type TypeOf<E extends EventEntry, All> = [
  LayoutOf<Extract<All, { name: E['name'] }>>,
] extends [LayoutOf<E>]
  ? E['name']
  : LayoutOf<E>

/**
 * The payload of each action type of a literal ABI. `Name` is the contract's, if it has one. A list of
 * contracts has its own names.
 *
 * @example
 * defineReducer.withActions<PayloadsOf<typeof abi>>()({ initialState, on })
 */
export type PayloadsOf<Abi, Name extends string = ''> = AllPayloads<Abi, Name> &
  FromLogs<AllPayloads<Abi, Name>>

type ContractsIn<Abi> = Abi extends readonly (infer Item)[]
  ? Extract<Item, { abi: unknown }>
  : never

type AllPayloads<Abi, Name extends string> = [Name | NameOf<ContractsIn<Abi>>] extends ['']
  ? Payloads<Abi, ''>
  : Name extends ''
    ? { [A in LogActionOf<ContractsIn<Abi>> as A['type']]: A['payload'] }
    : Payloads<Abi, Name>

export type Prefixed<Name extends string, Type extends string> = Name extends ''
  ? Type
  : `${Name}:${Type}`

type Payloads<Abi, Name extends string> = {
  [E in EventsIn<Abi> as Prefixed<Name, TypeOf<E, EventsIn<Abi>>>]: ArgsOf<E['inputs']>
}

/** The actions that the logs of a contract become. */
export type LogActionOf<Contract> = Contract extends { abi: infer Abi }
  ? IsLoose<EventsIn<Abi>> extends true
    ? Action
    : ActionIn<Payloads<Abi, NameOf<Contract>>> & LogFields
  : never

type ActionIn<Payloads> = {
  [Type in keyof Payloads]: { readonly type: Type; readonly payload: Payloads[Type] }
}[keyof Payloads]

type Decoded<E, All> = E extends EventEntry
  ? { name: E['name']; type: TypeOf<E, All>; args: ArgsOf<E['inputs']> }
  : never

/** An ABI that is not `as const` gives no types. */
export type IsLoose<Entries extends { name: string }> = [Entries] extends [never]
  ? true
  : string extends Entries['name']
    ? true
    : false

type Untyped = { name: string; type: string; args: unknown }

/** `type` is the action type: the event's name, unless that is overloaded. */
export type DecodedLog<Abi = unknown, Log = unknown> = Readonly<
  { log: Log } & (IsLoose<EventsIn<Abi>> extends true
    ? Untyped
    : Decoded<EventsIn<Abi>, EventsIn<Abi>>)
>
