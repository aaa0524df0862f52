import {
  type Block,
  CHAIN_OPTIONS,
  type Chain,
  type ChainOptions,
  createMempool,
  internalsOfChain,
  wrapChain,
} from '../../chain/surface.js'
import { check, checkOptions, isFunction } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { isSame } from '../../core/isSame.js'
import type { Transaction } from '../../core/types.js'
import { type Journal, openJournal, type Save } from '../log/journal.js'
import { closingAfter, createSaveQueue } from '../log/saveQueue.js'
import type { Storage } from '../types.js'
import { createEntryPlayer, entriesOf, packEntry, pendingOf, positionOf } from './entries.js'
import { applyDelta, deltaBetween, type PendingDelta } from './pendingDelta.js'

/** The options of `openChain`. */
export interface OpenChainOptions extends ChainOptions {
  storage: Storage
  /** Gets the error of a save that nobody waits for. Default: `console.error`. */
  onError?: (error: unknown) => void
}

/** A chain that saves as it goes. */
export interface DurableChain extends Chain {
  /** Resolves once all is durable. After a failure, it tries again. */
  flush(): Promise<void>
  /** Saves, and lets go of the storage. What is mined after this stays in memory. */
  close(): Promise<void>
}

/**
 * Like `createChain`, but it goes on from what its storage holds.
 *
 * @example
 * const chain = await openChain({ storage: indexedDbStorage('my-chain') })
 */
export async function openChain(options: OpenChainOptions): Promise<DurableChain> {
  checkOptions('openChain', options, [...CHAIN_OPTIONS, 'storage', 'onError'])
  const { storage, onError = console.error, ...chainOptions } = options
  check(isFunction(onError), 'onError', 'a function', onError)
  const player = createEntryPlayer(storage?.name ?? 'the storage', chainOptions)
  const journal = await openJournal(storage, 'chain', player.play)
  try {
    const chain = keep(player.finish(), journal, onError)
    await chain.flush()
    return chain
  } catch (error) {
    await journal.close().catch(() => {})
    throw error
  }
}

function keep(
  chain: Chain,
  journal: Journal,
  onUnheardError: (error: unknown) => void,
): DurableChain {
  const noted = new WeakSet<Block>([...chain.getBlocks(), ...chain.getOrphans()])
  const unsaved: Block[] = []
  let saved = journal.isEmpty ? undefined : positionOf(chain)
  const savedPending = createMempool()
  pendingOf(chain).forEach(savedPending.add)
  /** Since the last save: each submitted transaction, and `undefined` for any other change. */
  const changes: (Transaction | undefined)[] = []
  let closing: Promise<void> | undefined

  function pendingDelta(): PendingDelta {
    // Submits alone are known without reading the mempool.
    if (closing || changes.includes(undefined))
      return deltaBetween(savedPending.getPending(), pendingOf(chain))
    return changes.length > 0 ? { submitted: [...changes] as Transaction[] } : {}
  }

  function prepare(): Save | undefined {
    const [now, blocks, delta] = [positionOf(chain), [...unsaved], pendingDelta()]
    const { length } = changes
    if (blocks.length === 0 && isSame(now, saved) && isSame(delta, {})) return undefined
    return {
      changes: () => packEntry({ ...now, blocks, ...delta }),
      whole: () => entriesOf(chain),
      onSaved() {
        saved = now
        applyDelta(savedPending, delta)
        changes.splice(0, length)
        unsaved.splice(0, blocks.length)
      },
    }
  }
  const queue = createSaveQueue(() => journal.write(prepare), { onUnheardError })

  /** Notes a block, and those of its ancestors that are new. */
  function note(hash: string | undefined): void {
    if (closing) return
    const branch: Block[] = []
    for (
      let block = chain.getBlock(hash ?? '');
      block && !noted.has(block);
      block = chain.getBlock(block.parentHash)
    ) {
      noted.add(block)
      branch.push(block)
    }
    for (const block of branch.reverse()) unsaved.push(block)
    // After a failure, each change tries again.
    if (queue.getFailure()) queue.flush().catch(onUnheardError)
    else queue.schedule()
  }

  function noteChange(submitted?: Transaction, head?: Block): void {
    if (!closing) changes.push(submitted)
    note(head?.hash)
  }
  chain.subscribe(({ applied }) => noteChange(undefined, applied.at(-1)))
  chain.subscribePending(({ type, transaction }) =>
    noteChange(type === 'submitted' ? transaction : undefined),
  )
  internalsOfChain(chain).evictions.subscribe(() => noteChange())

  // A block on a side branch moves no head, and so tells no subscriber.
  const { mine, addBlock, replaceChain } = chain
  return wrapChain(chain, {
    mine(actions, mineOptions) {
      const block = mine(actions, mineOptions)
      note(block.hash)
      return block
    },
    addBlock(block) {
      addBlock(block)
      note(block.hash)
    },
    replaceChain(blocks) {
      const hasWon = replaceChain(blocks)
      note(blocks.at(-1)?.hash)
      return hasWon
    },
    async flush() {
      await (closing ?? queue.flush())
      if (closing && prepare())
        throw new UsageError('this chain was closed, and has changed since. That is not saved.')
    },
    close() {
      closing ??= closingAfter(queue.flush(), journal.close)
      return closing
    },
  } satisfies Partial<DurableChain>)
}
