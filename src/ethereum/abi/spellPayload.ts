import { compileDecoder } from './decodeEvent.js'
import { encodeEvent } from './encodeEvent.js'
import type { Event } from './readAbi.js'

/**
 * A payload as `rpcSource` will give it. It goes into a log and back out, so the two cannot differ.
 * Throws a `UsageError` that names a field that does not fit.
 */
export function spellPayload(event: Event, payload: unknown): unknown {
  const { topics, data } = encodeEvent(event, payload)
  return compileDecoder(event)(topics, data)
}
