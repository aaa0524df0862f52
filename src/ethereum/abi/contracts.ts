import { check, checkOptions, describe } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { type Hex, isAddress, lower } from '../hex.js'
import type { EthereumContract } from '../types.js'
import { type Event, type Parameter, readAbi } from './readAbi.js'

/** A contract's options, checked. */
export interface ContractEvents {
  /** What its action types start with: `Token:`, or nothing. */
  readonly prefix: string
  /** Undefined for any address. */
  readonly addresses?: readonly Hex[]
  readonly events: readonly Event[]
}

export function readContracts(contracts: readonly EthereumContract[]): ContractEvents[] {
  check(Array.isArray(contracts), 'contracts', 'an array like [{ address, abi }]', contracts)
  return contracts.map((contract: EthereumContract, index) => {
    checkOptions('a contract', contract, ['name', 'address', 'abi', 'functions'])
    const { name, address, abi } = contract
    const isName = name === undefined || (typeof name === 'string' && /^[^:]+$/.test(name))
    check(isName, "a contract's name", 'a non-empty string with no colon', name)
    const events = readAbi(abi)
    if (events.length === 0 && !('functions' in contract)) {
      throw new UsageError(
        `the ABI of contract ${name ? describe(name) : index} has no events, or only anonymous ones. Check it.`,
      )
    }
    return { prefix: name ? `${name}:` : '', addresses: readAddresses(address), events }
  })
}

/** Each event of each address, with all that shapes its actions. Stored data holds these words, so they must not change. */
export function describeLogs(contracts: readonly ContractEvents[]): string[] {
  const listed = (parameters: readonly Parameter[]): string =>
    parameters
      .map(({ type, components, indexed, name }) =>
        [type + (components ? `(${listed(components)})` : ''), indexed && 'indexed', name]
          .filter(Boolean)
          .join(' '),
      )
      .join(', ')
  return contracts.flatMap(({ prefix, addresses = ['any address'], events }) =>
    addresses.flatMap((address) =>
      events.map(({ name, inputs }) => `${prefix}${name}(${listed(inputs)}) of ${address}`),
    ),
  )
}

export function readAddresses(address: EthereumContract['address']): Hex[] | undefined {
  if (address === undefined) return undefined
  const list: readonly unknown[] = Array.isArray(address) ? address : [address]
  // Nodes take an empty list to mean every address.
  check(list.length > 0, 'the number of addresses', '1 or more', 0)
  for (const each of list) check(isAddress(each), 'an address', '0x and 40 hex digits', each)
  return [...new Set((list as Hex[]).map(lower))]
}
