import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Action, Source, SourceBlock } from 'chainfold'

const TRANSFER_TOPIC = '0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef'

type Header = { number: string; hash: string; parentHash: string; timestamp: string }
type Log = { address: string; topics: string[]; data: string; transactionHash: string }
type Exchange = {
  request: { method: string; params: [{ blockHash: string }] }
  response: { result?: unknown }
}

export type Transfer = { token: string; from: string; to: string; value: bigint }

export interface Replay extends Source {
  /** Moves to the next head that the node reported. False at the end of the recording. */
  advance(): boolean
}

/** A source that replays recorded JSON-RPC traffic, with each ERC-20 transfer as an action. */
export function replayPolygon(directory: string): Replay {
  const headers = new Map<string, Header>()
  const logs = new Map<string, Log[]>()
  const heads: string[] = []

  for (const line of readFileSync(join(directory, 'recording.jsonl'), 'utf8').trim().split('\n')) {
    const { request, response }: Exchange = JSON.parse(line)
    if (!response.result) continue
    if (request.method === 'eth_getLogs') {
      logs.set(request.params[0].blockHash, response.result as Log[])
    } else {
      const header = response.result as Header
      headers.set(header.hash, header)
      if (request.method === 'eth_getBlockByNumber') heads.push(header.hash)
    }
  }

  function byHash(hash = ''): SourceBlock | undefined {
    const header = headers.get(hash)
    const blockLogs = logs.get(hash)
    // A block whose logs are missing is not an empty block.
    if (!header || !blockLogs) return undefined
    return {
      number: Number(header.number),
      hash,
      parentHash: header.parentHash,
      timestamp: Number(header.timestamp),
      actions: blockLogs.flatMap(toTransfer),
    }
  }

  let position = -1

  return {
    advance() {
      if (position === heads.length - 1) return false
      position++
      return true
    },
    getLastBlock: async () => byHash(heads[position]),
    async getBlock(numberOrHash) {
      if (typeof numberOrHash === 'string') return byHash(numberOrHash)
      let header = headers.get(heads[position] ?? '')
      while (header && Number(header.number) !== numberOrHash) {
        header = headers.get(header.parentHash)
      }
      return byHash(header?.hash)
    },
  }
}

function toTransfer({ address, topics, data, transactionHash }: Log): Action<Transfer>[] {
  // An ERC-721 transfer has the same first topic, and its token id as a fourth.
  if (topics[0] !== TRANSFER_TOPIC || topics.length !== 3) return []
  const [from = '', to = ''] = topics.slice(1).map((topic) => `0x${topic.slice(-40)}`)
  const payload = { token: address, from, to, value: BigInt(data) }
  return [{ type: 'Transfer', payload, address, hash: transactionHash }]
}
