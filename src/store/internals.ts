// What the features on top of a store see of it. They are functions that take a store, and not its
// methods, so that a program bundles only those that it uses.

import type { Middleware } from 'redux'
import { check } from '../core/checks.js'
import { createSeam } from '../core/seam.js'
import type { BlockRef } from '../core/types.js'
import type { StorageGate } from '../remote/surface.js'
import type { Commit } from './actions.js'
import type { Settings } from './options.js'
import { createStatus, type Status } from './status.js'
import type { Store, StoreStatus } from './types.js'
import type { UndoWindow } from './undoWindow.js'

export interface Internals {
  readonly settings: Settings
  readonly undoWindow: UndoWindow
  readonly status: Status
  readonly watchers: Set<Watcher>
  readonly storage?: StorageHooks
}

/** None of these may throw. */
export interface Watcher {
  /** The window has moved, and redux has not heard yet. So this must not run a user's code. */
  onCommit?(commit: Commit): void
  /** Gets what the source's `submit` returned. */
  onSubmit?(result: unknown): void
  /** The status may have changed. */
  onStatus?(): void
  /** `sync()` waits for the result. */
  onSync?(): unknown
  onClose?(): void
}

/** What `openStore` adds. */
export interface StorageHooks extends StorageGate {
  /** Throws while saves fail. It is for a store on a chain, which cannot wait for them. */
  checkSaving(): void
  /** What the status has to say while saves fail, or take long. */
  getTrouble(): Partial<StoreStatus> | undefined
  /** Resolves to whether all is durable. It reports a failure itself. */
  save(): Promise<boolean>
  /** Values that are saved in one step with the head. Each kind has one owner at a time. */
  claim<Value>(kind: string): Records<Value>
  /** Gives work that is under way a moment to end before the last save. */
  closeAfter(work: Promise<void>): void
  /** The source's head at the very first start. */
  getHistoryEnd(): BlockRef | undefined
  /** How many replays there have been, and the head that the last one went back from. */
  getReplay(): { readonly count: number; readonly end: BlockRef } | undefined
}

export interface Records<Value> {
  readonly saved: ReadonlyMap<string, Value>
  /** `undefined` deletes. A value must not change afterwards. */
  set(key: string, value: Value | undefined): void
  /** Throws if a value could not be stored. */
  check(name: string, value: unknown): void
  release(): void
}

export function createInternals(
  settings: Settings,
  undoWindow: UndoWindow,
  storage?: StorageHooks,
): Internals {
  const watchers = new Set<Watcher>()
  const onChange = (): unknown => tell(watchers, 'onStatus')
  const status = createStatus(undoWindow, settings.onError, onChange, storage?.getTrouble)
  return { settings, undoWindow, status, watchers, storage }
}

export const tell = (watchers: Set<Watcher>, name: keyof Watcher, detail?: unknown): unknown[] =>
  [...watchers].map((watcher) => watcher[name]?.(detail as never))

/** On a store, on a view of one, and on the API that its middleware gets before there is a store. */
export const storeSeam = /* @__PURE__ */ createSeam<{
  readonly internals: Internals
  readonly store?: Store
  /** Only a view has this, as it can close before its store. It works as `subscribe` does. */
  onClose?(listener: () => void): () => void
}>('store')

export const withInternals =
  (middleware: Middleware, internals: Internals): Middleware =>
  (api) =>
    middleware(storeSeam.attach({ ...api }, { internals }))

export function internalsOf(store: unknown): Internals {
  const inside = storeSeam.find(store)
  check(
    inside?.store !== undefined && !inside.onClose,
    'store',
    'a store, as createStore makes',
    store,
  )
  return inside.internals
}
