// How following is going, and where its errors go: to `onError`, or else to whoever made the call.

import { ReorgTooDeepError, SourceError } from '../core/errors.js'
import type { BlockRef } from '../core/types.js'
import type { Reporter } from '../remote/surface.js'
import type { StoreStatus } from './types.js'
import { refOf, type UndoWindow } from './undoWindow.js'

export interface Status extends Reporter {
  get(): StoreStatus
  stop(): void
  close(): void
  isClosed(): boolean
}

/** `getTrouble` lets a storage say that it is behind, whatever the source is doing. */
export function createStatus(
  undoWindow: UndoWindow,
  onError: ((error: unknown) => void) | undefined,
  onChange: () => void,
  getTrouble?: () => Partial<StoreStatus> | undefined,
): Status {
  let sourceHead: BlockRef | undefined
  let phase: StoreStatus['phase'] = 'idle'
  let lastError: unknown
  let isClosed = false
  const isAtHead = (): boolean => undoWindow.getHead()?.hash === sourceHead?.hash

  function enter(next: StoreStatus['phase']): void {
    phase = next
    onChange()
  }

  function noteError(error: unknown): void {
    // Until its stack is read, V8 keeps an error's frames. A table in one would pin all later history.
    if (error instanceof Error) void [error.stack, (error.cause as Error | undefined)?.stack]
    lastError = error
    onChange()
  }

  function report(error: unknown, unhandled?: unknown[]): void {
    const leave = (left: unknown): unknown => unhandled?.push(left) ?? console.error(left)
    noteError(error)
    try {
      ;(onError ?? leave)(error)
    } catch (thrownByOnError) {
      leave(thrownByOnError)
    }
  }

  return {
    get() {
      // A listener that asks during the last commit is already there.
      const hasArrived = phase === 'syncing' && sourceHead && isAtHead()
      const head = undoWindow.getHead()
      const own: StoreStatus = { head, sourceHead, phase: hasArrived ? 'synced' : phase, lastError }
      return { ...own, ...(isClosed ? { phase: 'closed' } : getTrouble?.()) }
    },
    begin() {
      if (phase === 'idle') enter('syncing')
    },
    noteSourceHead(head) {
      undoWindow.anchorAt(head)
      sourceHead = refOf(head)
      if (!isAtHead()) enter('syncing')
    },
    finish: () => enter(isAtHead() ? 'synced' : 'waiting'),
    report,
    fail(error, unhandled, isFromSyncCall) {
      phase = 'failed'
      const isOfSource = error instanceof SourceError || error instanceof ReorgTooDeepError
      if (!isFromSyncCall || !isOfSource) return report(error, unhandled)
      noteError(error)
      unhandled?.push(error)
    },
    hasFailed: () => phase === 'failed',
    stop: () => enter('idle'),
    close() {
      isClosed = true
    },
    isClosed: () => isClosed,
  }
}
