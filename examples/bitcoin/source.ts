import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Source, SourceBlock } from 'chainfold'

export const FIRST_HEIGHT = 822_528
const HEADER_BYTES = 80

export type Mined = { bits: number; merkleRoot: string }

export interface Replay extends Source {
  /** Moves to the next head. False after the last one. */
  advance(): boolean
}

/** A source that replays Bitcoin headers, and serves each stale one before the one that beat it. */
export function replayBitcoin(directory: string): Replay {
  const bytes = readFileSync(join(directory, 'headers-822528-830592.bin'))
  const winning = Array.from({ length: bytes.length / HEADER_BYTES }, (_, index) =>
    toBlock(FIRST_HEIGHT + index, bytes.subarray(index * HEADER_BYTES, (index + 1) * HEADER_BYTES)),
  )
  const csv = readFileSync(join(directory, 'stale-blocks-822528-830592.csv'), 'utf8')
  const [, ...rows] = csv.trim().split(/\r?\n/)
  const stale = rows.map((row) => {
    const [height, , header = ''] = row.split(',')
    return toBlock(Number(height), Buffer.from(header, 'hex'))
  })

  // The sort is stable, so a stale block stays ahead of its rival.
  const heads = [...stale, ...winning].sort((a, b) => a.number - b.number)
  const byHash = new Map(heads.map((block) => [block.hash, block]))
  let position = -1

  return {
    advance() {
      if (position === heads.length - 1) return false
      position++
      return true
    },
    getLastBlock: () => heads[position],
    getBlock(numberOrHash) {
      if (typeof numberOrHash === 'string') return byHash.get(numberOrHash)
      const head = heads[position]
      if (!head || numberOrHash > head.number) return undefined
      return numberOrHash === head.number ? head : winning[numberOrHash - FIRST_HEIGHT]
    },
  }
}

function toBlock(number: number, header: Buffer): SourceBlock {
  const payload: Mined = {
    bits: header.readUInt32LE(72),
    merkleRoot: display(header.subarray(36, 68)),
  }
  return {
    number,
    hash: display(sha256(sha256(header))),
    parentHash: display(header.subarray(4, 36)),
    timestamp: header.readUInt32LE(68),
    actions: [{ type: 'Mined', payload }],
  }
}

const sha256 = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest()

/** Bitcoin shows a hash with its bytes reversed. */
const display = (hash: Buffer): string => Buffer.from(hash).reverse().toString('hex')
