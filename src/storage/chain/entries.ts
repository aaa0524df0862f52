import {
  type Block,
  type Chain,
  type ChainOptions,
  createChain,
  createMempool,
  internalsOfChain,
} from '../../chain/surface.js'
import { encodeDocument, fromTagged } from '../../core/documents.js'
import { InvalidActionError, InvalidBlockError, isOfRules } from '../../core/errors.js'
import { StorageError } from '../../core/StorageError.js'
import type { Transaction } from '../../core/types.js'
import { applyDelta, type PendingDelta } from './pendingDelta.js'

/** What a chain's log says, in the order that it is carried out. */
export type ChainEntry = PendingDelta & {
  seed?: number | string
  /** Parents before their children. */
  blocks?: readonly Block[]
  head?: string
  /** The whole mempool. In format 1, a hash stands for a transaction of the mempool before. */
  pending?: readonly (Transaction | string)[]
  /** How many salts the chain has drawn, so that it goes on to make the hashes that it would have. */
  salts?: number
}

const BLOCKS_PER_ENTRY = 100

/** With the codec's tags for bigints and bytes. */
export const packEntry = (entry: ChainEntry): Record<string, unknown> =>
  JSON.parse(encodeDocument(entry))

export const positionOf = (chain: Chain): ChainEntry => ({
  head: chain.getLastBlock().hash,
  salts: internalsOfChain(chain).salts.drawn,
})

/** In the order that they came, which decides ties of priority. */
export const pendingOf = (chain: Chain): Transaction[] =>
  internalsOfChain(chain).mempool.getPending()

export function entriesOf(chain: Chain): Iterable<Record<string, unknown>> {
  const blocks = [...chain.getBlocks(), ...chain.getOrphans()]
  const position = { ...positionOf(chain), pending: pendingOf(chain) }
  return (function* () {
    yield packEntry({ seed: chain.seed })
    for (let index = 0; index < blocks.length; index += BLOCKS_PER_ENTRY)
      yield packEntry({ blocks: blocks.slice(index, index + BLOCKS_PER_ENTRY) })
    yield packEntry(position)
  })()
}

/** Builds a chain from entries. Every block and transaction is checked like a stranger's. */
export function createEntryPlayer(
  name: string,
  options: ChainOptions,
): { play(entry: object): void; finish(): Chain } {
  let chain = createChain(options)
  let pending = createMempool()
  let last: ChainEntry = {}

  function underOurRules(attempt: () => unknown): void {
    try {
      attempt()
    } catch (cause) {
      const isRefusal = cause instanceof InvalidBlockError || cause instanceof InvalidActionError
      if (!isRefusal || (cause.reason !== 'foreign-genesis' && !isOfRules(cause))) throw cause
      const problem = isOfRules(cause)
        ? cause.message
        : 'its genesis is of another consensus or difficulty.'
      throw new StorageError(
        'mismatch',
        `${name} has other rules: ${problem}\nNothing was changed. Give the options that it was made with.`,
        { cause },
      )
    }
  }

  return {
    play(packed) {
      const entry = fromTagged(packed) as ChainEntry
      if (entry.seed !== undefined)
        chain = createChain({ ...options, seed: options.seed ?? entry.seed })
      for (const block of entry.blocks ?? []) underOurRules(() => chain.addBlock(block))
      if (entry.pending) {
        const all = entry.pending.map((item) =>
          typeof item === 'string' ? (pending.get(item) as Transaction) : item,
        )
        pending = createMempool()
        all.forEach(pending.add)
      }
      applyDelta(pending, entry)
      last = { head: entry.head ?? last.head, salts: entry.salts ?? last.salts }
    },
    finish() {
      const { salts } = internalsOfChain(chain)
      // Fork choice may have been overruled, and orphans' transactions may have been replaced.
      if (last.head !== undefined) chain.setHead(last.head)
      for (const { hash } of pendingOf(chain)) chain.drop(hash)
      for (const transaction of pending.getPending()) underOurRules(() => chain.submit(transaction))
      if (Number.isSafeInteger(last.salts)) salts.drawn = last.salts as number
      return chain
    },
  }
}
