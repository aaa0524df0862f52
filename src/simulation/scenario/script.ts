import type { Block } from '../../chain/surface.js'
import { CALL } from '../../core/batch.js'
import { encodeDocument } from '../../core/documents.js'
import type { Transaction } from '../../core/types.js'
import { GENESIS } from './steps.js'
import type { ScenarioAction, ScenarioActions } from './types.js'

/** Makes up the names of a recorded story, in the order of its steps. */
export interface Script {
  /** Names a new block like `B3`: height 3 on the second branch. */
  nameBlock(block: Block): string
  /** A block's name, or its hash if no step made it. */
  referTo(hash: string): string
  /** The same for a transaction. */
  referToTransaction(hash: string): string
  /** `hadHash` tells, for each transaction, whether the caller gave it with its hash. */
  writeActions(transactions: readonly Transaction[], hadHash: readonly boolean[]): ScenarioActions
}

/** JSON data, with bigints and bytes as tags. */
export const toTagged = <T>(value: T): T => JSON.parse(encodeDocument(value))

export function createScript(genesis: Block): Script {
  const names = new Map([[genesis.hash, GENESIS]])
  /** The letters of each branch, under the hash of its tip. */
  const tips = new Map<string, string>()
  const written = new Map<string, { as?: string }>()
  let branches = 0
  let namedTransactions = 0

  function referToTransaction(hash: string): string {
    const earlier = written.get(hash)
    if (!earlier) return hash
    // Only a transaction that comes up again needs a name.
    earlier.as ??= `t${++namedTransactions}`
    return earlier.as
  }

  function writeAction(
    { hash, type, payload, ...rest }: Transaction,
    hadHash = false,
  ): ScenarioAction | string {
    // A wallet's transaction may do something else each time, and so is written out each time.
    if (written.has(hash) && hadHash && type !== CALL) return referToTransaction(hash)
    const action = {
      type,
      ...(payload !== undefined && { payload: toTagged(payload) }),
      ...rest,
      ...(hadHash && { hash }),
    }
    written.set(hash, action as ScenarioAction)
    return action
  }

  return {
    nameBlock({ hash, parentHash, number }) {
      const letters = tips.get(parentHash) ?? lettersOf(branches++)
      tips.delete(parentHash)
      tips.set(hash, letters)
      names.set(hash, `${letters}${number}`)
      return `${letters}${number}`
    },
    referTo: (hash) => names.get(hash) ?? hash,
    referToTransaction,
    writeActions: (transactions, hadHash) =>
      transactions.map((transaction, index) => writeAction(transaction, hadHash[index])),
  }
}

/** A to Z, then AA. */
const lettersOf = (index: number): string =>
  (index < 26 ? '' : lettersOf(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26))
