import { check, checkOptions } from '../core/checks.js'
import { messageOf, UsageError } from '../core/errors.js'
import type { Action, Sender } from '../core/types.js'
import { type ContractEvents, readContracts } from './abi/contracts.js'
import type { ArgsOf, EventsIn, IsLoose, Prefixed, TypeOf, Written } from './abi/payloads.js'
import type { Abi, Event } from './abi/readAbi.js'
import { spellPayload } from './abi/spellPayload.js'
import { isAddress, lower } from './hex.js'
import type { EthereumContract } from './types.js'

interface EventOptions extends Sender {
  /** The contract that logs it. Default: its only address, or in a function the one that was called. */
  readonly address?: string
}

type Creator<Type extends string, Payload, Given> = (
  // An event with no fields needs no payload.
  ...args: object extends Given
    ? [payload?: Given, options?: EventOptions]
    : [payload: Given, options?: EventOptions]
) => Action<Payload> & { readonly type: Type; readonly payload: Payload }

type Creators<A, Name extends string> =
  IsLoose<EventsIn<A>> extends true
    ? Record<string, Creator<string, unknown, unknown>>
    : {
        [E in EventsIn<A> as TypeOf<E, EventsIn<A>>]: Creator<
          Prefixed<Name, TypeOf<E, EventsIn<A>>>,
          ArgsOf<E['inputs']>,
          Written<ArgsOf<E['inputs'], true>>
        >
      }

/**
 * Gives an action creator for each event of a contract. It checks a payload, and spells it as
 * `rpcSource` will, so a reducer reads the same from a chain as from a node.
 *
 * @example
 * const { Transfer } = eventsOf({ address, abi })
 * chain.mine([Transfer({ from, to, value: 30n })])
 */
export function eventsOf<const A extends Abi, const Name extends string = ''>(
  contract: EthereumContract & { readonly abi: A; readonly name?: Name },
): Creators<A, Name> {
  const [{ prefix, addresses, events }] = readContracts([contract]) as [ContractEvents]
  const onlyAddress = addresses?.length === 1 ? addresses[0] : undefined

  function create(event: Event, payload: unknown, options: EventOptions = {}): Action {
    const type = prefix + event.type
    checkOptions(type, options, ['address', 'from', 'nonce'])
    const { address = onlyAddress, from, nonce } = options
    check(address === undefined || isAddress(address), 'address', '0x and 40 hex digits', address)
    try {
      return {
        type,
        payload: spellPayload(event, payload),
        ...(address !== undefined && { address: lower(address) }),
        ...(from !== undefined && { from: isAddress(from) ? lower(from) : from }),
        ...(nonce !== undefined && { nonce }),
      }
    } catch (cause) {
      throw new UsageError(`${type}: ${messageOf(cause)}`, { cause })
    }
  }

  const creators = events.map((event) => [
    event.type,
    (payload: unknown, options?: EventOptions) => create(event, payload, options),
  ])
  return Object.fromEntries(creators)
}
