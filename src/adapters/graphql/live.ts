import { type ExecutionResult, executeSync, type GraphQLResolveInfo, Kind } from 'graphql'
import { hashText } from '../../core/hashText.js'
import type { Internals } from '../../store/surface.js'
import { copyWindow } from '../../views/surface.js'
import { type Reading, startReading } from './reading.js'

/** In a subscription's context, a server may give a function to wait for before each reading. */
export const TAKE_TURN = Symbol('takeTurn')

/** Kept in place of a result, which may be large. A refusal is there once for each field that met it. */
const digestOf = ({ data, errors }: ExecutionResult): string =>
  hashText(JSON.stringify([data, [...new Set(errors)]]))

/**
 * The events of a subscription: one now, and one whenever its result changes. A slow client gets
 * the newest result, so nothing piles up for it.
 */
export function liveReadings(
  { status, undoWindow, watchers }: Internals,
  { schema, operation, fragments, variableValues }: GraphQLResolveInfo,
  context: { [TAKE_TURN]?(): Promise<void> },
): AsyncIterableIterator<Reading> {
  const document = {
    kind: Kind.DOCUMENT,
    definitions: [operation, ...Object.values(fragments)],
  } as const
  let isEnded = status.isClosed()
  let isStale = true
  let lastResult: string | undefined
  const sleepers: (() => void)[] = []

  function wake(): void {
    isStale = true
    for (const resume of sleepers.splice(0)) resume()
  }
  function end(): void {
    isEnded = true
    watchers.delete(watcher)
    wake()
  }
  const watcher = { onCommit: wake, onClose: end }
  if (!isEnded) watchers.add(watcher)

  const iterator: AsyncIterableIterator<Reading> = {
    async next() {
      while (!isEnded) {
        if (isStale) {
          if (context[TAKE_TURN]) await context[TAKE_TURN]()
          if (isEnded) break
          isStale = false
          // Only the result itself can tell, since a row may refer to rows of other tables.
          const copy = copyWindow(undoWindow)
          const rootValue = startReading(copy)
          const result = digestOf(executeSync({ schema, document, rootValue, variableValues }))
          if (result !== lastResult) {
            lastResult = result
            return { done: false, value: startReading(copy) }
          }
        }
        await new Promise<void>((resume) => sleepers.push(resume))
      }
      return { done: true, value: undefined }
    },
    async return() {
      end()
      return { done: true, value: undefined }
    },
    [Symbol.asyncIterator]: () => iterator,
  }
  return iterator
}
