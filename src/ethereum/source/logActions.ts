import type { ContractEvents } from '../abi/contracts.js'
import { createLogReader, decodeError } from '../abi/logReader.js'
import { bloomBitsOf, mayHold } from '../bloom.js'
import type { LogDecodeError } from '../errors.js'
import type { Hex } from '../hex.js'
import type { RpcLog } from './answers.js'
import type { RpcBlock } from './types.js'

export interface LogFilter {
  /** Undefined for any address. */
  readonly addresses?: readonly Hex[]
  readonly selectors: readonly Hex[]
}

/** Which logs to ask a node for, and which actions they become. */
export interface LogActions {
  /** For `eth_getLogs`. Undefined when there are no contracts. */
  readonly filter: LogFilter | undefined
  /** The same filter, for a log of a receipt. That may be a stranger's, and need not be well-formed. */
  matches(log: unknown): boolean
  mayBeIn(bloom: string): boolean
  actionsOf(log: RpcLog): RpcBlock['actions']
}

export function createLogActions(
  contracts: readonly ContractEvents[],
  onError: (error: LogDecodeError) => void,
): LogActions {
  const readers = contracts
    .map(({ prefix, addresses, events }) => ({
      prefix,
      addresses: addresses && new Set(addresses),
      read: createLogReader(events),
      addressBits: addresses?.map(bloomBitsOf),
      topicBits: events.map(({ selector }) => bloomBitsOf(selector)),
    }))
    // Where two give one type, the contract that names the address knows better.
    .sort((a, b) => Number(!a.addresses) - Number(!b.addresses))

  const selectorSet = new Set(
    contracts.flatMap(({ events }) => events.map(({ selector }) => selector)),
  )
  const addressSet = new Set(contracts.flatMap(({ addresses = [] }) => addresses))
  const selectors = [...selectorSet]
  const addresses = contracts.every((each) => each.addresses) ? [...addressSet] : undefined

  function actionsOf(log: RpcLog): RpcBlock['actions'] {
    const actions: RpcBlock['actions'][number][] = []
    let problem: string | undefined
    for (const { prefix, addresses, read } of readers) {
      const reading = !addresses || addresses.has(log.address) ? read(log) : undefined
      if (!reading) continue
      if ('problem' in reading) {
        problem ??= reading.problem
        continue
      }
      const type = prefix + reading.event.type
      if (actions.some((action) => action.type === type)) continue
      actions.push({
        type,
        payload: reading.args,
        address: log.address,
        hash: log.transactionHash,
        logIndex: log.logIndex,
      })
    }
    if (problem && actions.length === 0) onError(decodeError(log, problem))
    return actions
  }

  return {
    filter: contracts.length > 0 ? { addresses, selectors } : undefined,
    matches(log) {
      const { address, topics } = Object(log)
      const has = (set: Set<string>, hex: unknown): boolean => set.has(String(hex).toLowerCase())
      return has(selectorSet, topics?.[0]) && (!addresses || has(addressSet, address))
    },
    mayBeIn: (bloom) =>
      readers.some(
        ({ addressBits, topicBits }) =>
          topicBits.some((bits) => mayHold(bloom, bits)) &&
          (addressBits?.some((bits) => mayHold(bloom, bits)) ?? true),
      ),
    actionsOf,
  }
}
