// An ABI does not say which event announces a new contract, but its names nearly always do.

import type { ContractEvents } from '../../ethereum/abi/contracts.js'
import type { Event, Parameter } from '../../ethereum/abi/readAbi.js'

const CREATES = /creat|deploy|launch|clone|spawn|^new[A-Z]?/i
const CHILD = /pair|pool|child|market|vault|proxy|instance|contract|clone|collection/i

/** An event that names a new contract. */
export interface Creation {
  readonly factory: ContractEvents
  readonly event: Event
  /** The place of the new address among the event's values. */
  readonly index: number
  /** Which of the contracts the new one is, if any. */
  readonly child?: ContractEvents
}

export function findCreations(contracts: readonly ContractEvents[]): Creation[] {
  const isNamedIn = ({ prefix }: ContractEvents, text: string): boolean =>
    prefix !== '' && text.toLowerCase().includes(prefix.slice(0, -1).toLowerCase())

  return contracts
    .filter(({ addresses }) => addresses)
    .flatMap((factory) => {
      const others = contracts.filter((other) => other !== factory)
      const anywhere = others.filter(({ addresses }) => !addresses)
      return factory.events.flatMap((event) => {
        const addresses = event.inputs.filter(({ type }) => type === 'address')
        const isOnlyEvent = anywhere.length > 0 && factory.events.length === 1
        if (addresses.length === 0 || !(CREATES.test(event.name) || isOnlyEvent)) return []
        const named = (test: (name: string) => boolean): Parameter | undefined =>
          addresses.find(({ name }) => test(name))
        const input =
          named((name) => anywhere.some((other) => isNamedIn(other, name))) ??
          named((name) => CHILD.test(name)) ??
          (addresses.at(-1) as Parameter)
        const child =
          others.find((other) => isNamedIn(other, `${input.name} ${event.name}`)) ??
          anywhere[0] ??
          (others.length === 1 && CHILD.test(input.name) ? others[0] : undefined)
        return { factory, event, index: event.inputs.indexOf(input), child }
      })
    })
}
