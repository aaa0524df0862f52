import { SourceError } from '../../core/errors.js'
import type { Hex } from '../hex.js'
import { ZERO_ADDRESS } from '../provider/addresses.js'
import {
  type Header,
  hashOf,
  listOf,
  need,
  objectOf,
  optionalAddress,
  optionalAmount,
  optionalData,
  transactionHashesOf,
} from './answers.js'
import type { Client } from './client.js'
import { kindOf } from './readError.js'
import type { CallPayload, RpcBlock } from './types.js'

/** The internal calls of each transaction of a block, in the order that they began. */
export async function readCalls(client: Client, header: Header): Promise<RpcBlock['actions']> {
  const hashes = transactionHashesOf(header)
  if (hashes.length === 0) return []
  let traces = await askForTraces(client, header, hashes)
  // Polygon's state sync has no trace. But the answer may only have been short.
  if (traces.size < new Set(hashes).size)
    traces = new Map([...traces, ...(await askForTraces(client, header, hashes))])

  const actions: RpcBlock['actions'][number][] = []
  function visit(hash: Hex, item: unknown, depth: number, isUndone: boolean): void {
    const frame = objectOf('a call', item)
    const isReverted = isUndone || Boolean(frame.error)
    if (depth > 0)
      actions.push({ type: 'ethereum/call', payload: payloadOf(frame, depth, isReverted), hash })
    for (const inner of listOf("a call's calls", frame.calls ?? []))
      visit(hash, inner, depth + 1, isReverted)
  }
  for (const hash of hashes) if (traces.has(hash)) visit(hash, traces.get(hash), 0, false)
  return actions
}

const payloadOf = (
  frame: Record<string, unknown>,
  depth: number,
  isReverted: boolean,
): CallPayload => ({
  kind: String(frame.type).toLowerCase(),
  from: optionalAddress("a call's from", frame.from) ?? ZERO_ADDRESS,
  to: optionalAddress("a call's to", frame.to),
  value: optionalAmount("a call's value", frame.value),
  input: optionalData("a call's input", frame.input),
  depth,
  status: isReverted ? 'reverted' : 'success',
})

/** The outermost call of each transaction that has a trace. */
async function askForTraces(
  { request }: Client,
  header: Header,
  hashes: readonly Hex[],
): Promise<Map<Hex, unknown>> {
  const options = { tracer: 'callTracer' }
  const answer = await request('debug_traceBlockByHash', header.hash, options).catch(explain)
  const traces = listOf('traces', answer).map((item) => objectOf('a trace', item))
  const known = new Set(hashes)

  const entries = traces.map(({ txHash, result, error }, index): [Hex, unknown] => {
    // Old nodes give no hashes, and then only the place tells whose a trace is.
    const isPlaced = Boolean(txHash) || traces.length === hashes.length
    need(
      isPlaced,
      'the number of traces',
      `${hashes.length}, one for each transaction`,
      traces.length,
    )
    const hash = hashOf("a trace's txHash", txHash || hashes[index])
    need(
      known.has(hash),
      "a trace's txHash",
      `that of a transaction of block ${header.number}`,
      hash,
    )
    need(!error, `the trace of ${hash}`, 'a result, and no error', error)
    return [hash, result]
  })
  return new Map(entries.filter(([, result]) => result))
}

function explain(error: unknown): never {
  if (kindOf(error) !== 'missing method') throw error
  throw new SourceError(
    'this node has no debug_traceBlockByHash. Use one that does, or leave out `calls`.',
  )
}
