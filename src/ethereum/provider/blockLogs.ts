import type { Block } from '../../chain/surface.js'
import { membersOf } from '../../core/batch.js'
import { describe } from '../../core/checks.js'
import { messageOf, UsageError } from '../../core/errors.js'
import type { Action } from '../../core/types.js'
import { encodeEvent } from '../abi/encodeEvent.js'
import { type Hex, toQuantity } from '../hex.js'
import type { EventIndex } from './eventIndex.js'

export interface Log {
  readonly address: Hex
  readonly topics: readonly Hex[]
  readonly [field: string]: unknown
}

/** For each transaction of a block, its logs. They are kept, so copy one before you hand it out. */
export type BlockLogs = (block: Block) => readonly (readonly Log[])[]

export function createBlockLogs(emitterOf: EventIndex): BlockLogs {
  const cache = new WeakMap<Block, Log[][]>()

  function eventOf(action: Action, block: Block): Log | undefined {
    try {
      const emitter = emitterOf(action)
      return emitter && { address: emitter.address, ...encodeEvent(emitter.event, action.payload) }
    } catch (cause) {
      throw new UsageError(
        `${describe(action.type)} in block ${block.number} cannot be a log: ${messageOf(cause)}`,
        { cause },
      )
    }
  }

  function logsOf(block: Block): Log[][] {
    let place = -1
    let logIndex = -1
    return block.actions.map((transaction, index) => {
      const logs: Log[] = []
      for (const action of membersOf(transaction)) {
        place++
        const event = eventOf(action, block)
        if (!event) continue
        // A store on the chain cannot tell which actions are events, and so counts them all. An
        // action with no address cannot read the same there anyway, and keeps the next free index.
        logIndex = action.address === undefined ? logIndex + 1 : place
        // Field by field, as spreading them was measured to cost as much as the encoding.
        const { blockHash, blockNumber, blockTimestamp, transactionIndex } = placeOf(block, index)
        logs.push({
          address: event.address,
          topics: event.topics,
          data: event.data,
          blockHash,
          blockNumber,
          blockTimestamp,
          transactionIndex,
          transactionHash: transaction.hash,
          logIndex: toQuantity(logIndex),
          removed: false,
        })
      }
      return logs
    })
  }

  return (block) => {
    if (block.actions.length === 0) return []
    const logs = cache.get(block) ?? logsOf(block)
    cache.set(block, logs)
    return logs
  }
}

export const copyLog = (log: Log): Log => ({ ...log, topics: [...log.topics] })

export const placeOf = (block: Block, index: number) => ({
  blockHash: block.hash,
  blockNumber: toQuantity(block.number),
  blockTimestamp: toQuantity(block.timestamp),
  transactionIndex: toQuantity(index),
})
