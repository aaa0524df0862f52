import { isObject } from '../../core/checks.js'
import { type Action, BLOCK_ACTION, type BlockRef } from '../../core/types.js'
import { ABSENT } from '../table/SharedRows.js'
import type { OnChange } from './diff.js'
import type { Patch, Path } from './types.js'

type Label = Pick<Patch, 'reason' | 'meta'> | undefined
const LABEL = Symbol('label')

/** An action and two writes, as a transfer makes. */
const ENTRIES_PER_ACTION = 7

/** A value of a write that is costly to make, and so is made only when patches are asked for. */
export class Later {
  #value: object | undefined
  constructor(readonly make: () => object) {}

  static read(value: unknown): unknown {
    if (!(value instanceof Later)) return value
    value.#value ??= value.make()
    return value.#value
  }
}

/** Collects the writes of one block. */
export interface Recorder {
  /** The writes that follow are this action's. */
  setAction(action: Action): void
  /** Labels the writes that follow, and returns the label that this replaces. */
  setLabel(label: Label): Label
  readonly record: OnChange
  /** Grows with every write. */
  size(): number
  /** Forgets all that was recorded since it had this size. */
  cutTo(size: number): void
  finish(block: BlockRef): Writes
}

export interface Writes {
  /** Makes the patches on its first call. They are shared, so users get `copyPatch` of each. */
  getPatches(): readonly Patch[]
  /** For a final block. Left to the garbage collector, its writes would first be copied twice. */
  discard(): void
}

/**
 * Most patches are never looked at, and keeping an object and a path for each was measured to cost
 * more than the writes themselves. So writes go in one flat list, three entries each, and what they
 * have in common is noted only when it changes:
 *
 *     action, ['token', 'balances'], 'alice', 100n, 70n, LABEL, { reason }, 'bob', ABSENT, 30n
 */
export function createRecorder(actionCount: number): Recorder {
  const log: unknown[] = Array(actionCount * ENTRIES_PER_ACTION + 2)
  let size = 0
  let lastParent: Path | undefined
  let lastLabel: Label

  return {
    setAction(action) {
      log[size++] = action
    },
    setLabel(label) {
      const replaced = lastLabel
      lastLabel = label
      log[size++] = LABEL
      log[size++] = label
      return replaced
    },
    record(parent, key, before, after) {
      if (parent !== lastParent) log[size++] = parent
      lastParent = parent
      log[size++] = key
      log[size++] = before
      log[size++] = after
    },
    size: () => size,
    cutTo(earlier) {
      size = earlier
      lastParent = undefined
    },
    finish(block) {
      log.length = size
      let patches: readonly Patch[] | undefined
      return {
        getPatches() {
          patches ??= readLog(log, block)
          return patches
        },
        discard() {
          log.length = 0
        },
      }
    },
  }
}

function readLog(log: readonly unknown[], block: BlockRef): readonly Patch[] {
  const patches: Patch[] = []
  let action = BLOCK_ACTION
  let parent: Path = []
  let label: Label
  for (let index = 0; index < log.length; ) {
    const entry = log[index++]
    if (entry === LABEL) label = log[index++] as Label
    else if (Array.isArray(entry)) parent = entry
    else if (isObject(entry)) action = entry as unknown as Action
    else {
      const write = describeWrite(
        [...parent, entry as Path[number]],
        Later.read(log[index++]),
        Later.read(log[index++]),
      )
      const cause = { action, blockHash: block.hash, blockNumber: block.number }
      patches.push(Object.assign(write, cause, label))
    }
  }
  return Object.freeze(patches)
}

function describeWrite(
  path: Path,
  oldValue: unknown,
  value: unknown,
): Pick<Patch, 'op' | 'path' | 'value' | 'oldValue'> {
  if (oldValue === ABSENT) return { op: 'add', path, value }
  if (value === ABSENT) return { op: 'remove', path, oldValue }
  return { op: 'replace', path, value, oldValue }
}

export const copyPatch = (patch: Patch): Patch => ({ ...patch, path: [...patch.path] })
