import { type Chain, type ChainOptions, checkChain } from '../../chain/surface.js'
import { check } from '../../core/checks.js'
import { createRecordReader, damagedError, toSnapshot } from '../log/records.js'
import { createEntryPlayer, entriesOf } from './entries.js'

/**
 * A chain as text: its blocks, orphans, head and mempool.
 *
 * @example
 * localStorage.chain = saveChain(chain)
 */
export function saveChain(chain: Chain): string {
  checkChain("saveChain's argument", chain)
  return `${[...toSnapshot('chain', entriesOf(chain))].join('\n')}\n`
}

/**
 * The chain that `saveChain` saved, with every block validated. Give the rules that it was made with.
 *
 * @example
 * const chain = loadChain(localStorage.chain, coin.rules)
 */
export function loadChain(text: string, options: ChainOptions = {}): Chain {
  check(typeof text === 'string', "loadChain's argument", 'the text that saveChain gave', text)
  const name = 'the saved chain'
  const player = createEntryPlayer(name, options)
  const reader = createRecordReader(name, 'chain', player.play)
  // Trimming takes off a byte-order mark and a carriage return too.
  for (const line of text.split(/[\r\n]/)) if (line.trim()) reader.take(line.trim())
  if (reader.finish().checksum === '') throw damagedError(name, 'it is empty.')
  return player.finish()
}
