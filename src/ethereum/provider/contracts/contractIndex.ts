import { check, describe, isFunction, isPlainObject } from '../../../core/checks.js'
import { UsageError } from '../../../core/errors.js'
import { readAddresses } from '../../abi/contracts.js'
import { type AbiFunction, readFunctions, selectorOf } from '../../abi/readFunctions.js'
import type { Hex } from '../../hex.js'
import { ZERO_ADDRESS } from '../addresses.js'
import type { ProviderContract } from '../types.js'
import type { FunctionCall } from './types.js'

/** A function of an ABI, with the user's code for it if there is some. */
export interface Implementation extends AbiFunction {
  readonly run?: (call: FunctionCall) => unknown
}

/** What is at an address. */
export interface ContractIndex {
  readonly hasAnyFunctions: boolean
  /** Whether a contract names this address. */
  isNamed(address: Hex): boolean
  /** Also true where a contract with no address stands for it. */
  isContract(address: Hex): boolean
  hasFunctions(address: Hex): boolean
  findFunction(address: Hex, data: Hex): Implementation | undefined
}

/** Takes a payment with no data. */
const RECEIVE: AbiFunction = {
  name: 'receive',
  signature: 'receive()',
  selector: '0x',
  isPayable: true,
  decodeArgs: () => [],
  encodeResult: () => '0x',
}

export function createContractIndex(
  contracts: readonly ProviderContract[],
  accounts: readonly Hex[],
): ContractIndex {
  const all = contracts.map((contract) => ({
    addresses: readAddresses(contract.address),
    functions: contract.functions === undefined ? undefined : readImplementations(contract),
  }))
  const namedAt = (address: Hex): typeof all =>
    all.filter(({ addresses }) => addresses?.includes(address))

  function contractsAt(address: Hex): typeof all {
    const named = namedAt(address)
    if (named.length > 0 || address === ZERO_ADDRESS || accounts.includes(address)) return named
    return all.filter(({ addresses }) => !addresses)
  }

  return {
    hasAnyFunctions: all.some(({ functions }) => functions),
    isNamed: (address) => namedAt(address).length > 0,
    isContract: (address) => contractsAt(address).length > 0,
    hasFunctions: (address) => contractsAt(address).some(({ functions }) => functions),
    findFunction(address, data) {
      const selector = selectorOf(data)
      const found = contractsAt(address).flatMap(({ functions }) => functions?.get(selector) ?? [])
      return found.find(({ run }) => run) ?? found[0]
    },
  }
}

function readImplementations({ abi, functions }: ProviderContract): Map<Hex, Implementation> {
  check(isPlainObject(functions), 'functions', 'an object like { balanceOf }', functions)
  const entries = [...readFunctions(abi), RECEIVE]
  const given = new Map(Object.entries(functions).filter(([, run]) => run !== undefined))
  for (const [key, run] of given) {
    check(isFunction(run), `functions.${key}`, 'a function', run)
    if (entries.some(({ name, signature }) => key === name || key === signature)) continue
    const names = [...new Set(entries.map(({ name }) => name))].slice(0, 20)
    throw new UsageError(
      `the ABI has no function ${describe(key)}. Add it there, or use ${names.join(', ')}.`,
    )
  }
  return new Map(
    entries.map((entry) => {
      const run = (given.get(entry.signature) ?? given.get(entry.name)) as Implementation['run']
      return [entry.selector, { ...entry, run }]
    }),
  )
}
