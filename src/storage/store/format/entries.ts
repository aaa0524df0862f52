// What a store's log says. Its parts are carried out in the order that they have here.

import { isObject } from '../../../core/checks.js'
import type { BlockRef } from '../../../core/types.js'
import { TableView, tableOf } from '../../../state/surface.js'
import { type RootState, refOf, type Step } from '../../../store/surface.js'
import { stateBefore, type WindowCopy } from '../../../views/surface.js'
import { applyDelta, deltaBetween, EDIT, seal } from './delta.js'
import { type PackedStep, packStep, unpackStep } from './steps.js'
import { isOrdinary, kindOf } from './valueKinds.js'
import { pack, packAt, unpack } from './values.js'

export type StoreEntry = {
  /** Drops so many of the newest steps. */
  undo?: number
  /** Makes so many of the oldest steps final. */
  finalize?: number
  /** Changes the final state, for blocks that were final before they were saved. */
  delta?: unknown
  finalBlock?: BlockRef
  steps?: PackedStep[]
  /** Kind, key and value. Without a value, the key is removed. */
  notes?: [kind: string, key: string, value?: unknown][]
}

export type Note = readonly [kind: string, key: string, value: unknown]

const ROWS_PER_ENTRY = 5000
const NOTES_PER_ENTRY = 100

const packNotes = (notes: readonly Note[]): StoreEntry['notes'] =>
  notes.map(([kind, key, value]) =>
    value === undefined ? [kind, key] : [kind, key, pack(value, [kind, key])],
  )

/** The one entry that leads from a window that was saved to a later one, however many commits apart. */
export function changesBetween(
  saved: WindowCopy,
  now: WindowCopy,
  notes: readonly Note[],
): StoreEntry {
  const { finalBlock } = now
  // A block may come back after a reorg, so steps are told apart by identity and not by hash.
  const first = saved.steps.findIndex(({ block }) => block.hash === finalBlock?.hash) + 1
  const isReached =
    now.finalState === stateBefore(saved, saved.steps.length - first) &&
    (first > 0 || saved.finalBlock?.hash === finalBlock?.hash)
  const finalize = isReached ? first : saved.steps.length
  let kept = 0
  while (isReached && kept < now.steps.length && now.steps[kept] === saved.steps[finalize + kept])
    kept++

  return {
    undo: saved.steps.length - finalize - kept,
    finalize,
    ...(!isReached && { delta: deltaBetween(stateBefore(saved, 0), now.finalState) }),
    finalBlock,
    steps: packSteps(now, kept),
    notes: packNotes(notes),
  }
}

const packSteps = ({ steps, finalState }: WindowCopy, from: number): PackedStep[] =>
  steps
    .slice(from)
    .map((step, index) => packStep(step, steps[from + index - 1]?.state ?? finalState))

/** Entries that build a window from nothing. Large tables go in slices, so no record is huge. */
export function entriesOf(copy: WindowCopy, notes: readonly Note[]): Iterable<StoreEntry> {
  // The store may move on while these are written, so its tables and patches are read now.
  const steps = packSteps(copy, 0)
  const tables: { path: string[]; keys: unknown[]; rows: unknown[] }[] = []
  function withoutRows(value: unknown, path: string[]): unknown {
    if (value instanceof TableView && value.size > ROWS_PER_ENTRY) {
      const map = value.version.use()
      tables.push({ path, keys: [...map.keys()], rows: [...map.values()] })
      return tableOf(new Map())
    }
    if (!isObject(value) || kindOf(value) !== 'Object' || !isOrdinary(value)) return value
    return Object.fromEntries(
      Object.entries(value).map(([key, child]) => [key, withoutRows(child, [...path, key])]),
    )
  }
  const frame = pack(withoutRows(copy.finalState, []), ['state'])

  return (function* () {
    for (let index = 0; index < notes.length; index += NOTES_PER_ENTRY)
      yield { notes: packNotes(notes.slice(index, index + NOTES_PER_ENTRY)) }
    yield { delta: frame, finalBlock: copy.finalBlock }
    for (const { path, keys, rows } of tables) {
      const place = ['state', ...path]
      for (let start = 0; start < keys.length; start += ROWS_PER_ENTRY) {
        const edit: unknown[] = [EDIT]
        for (const [index, key] of keys.slice(start, start + ROWS_PER_ENTRY).entries())
          edit.push(pack(key, place), packAt(place, key, rows[start + index]))
        yield {
          delta: path.reduceRight((inner: unknown, key) => [EDIT, pack(key, place), inner], edit),
        }
      }
    }
    for (const step of steps) yield { steps: [step] }
  })()
}

/** Plays entries. No reducer runs, and a step that is undone or final is never unpacked whole. */
export function createEntryPlayer(): {
  play(entry: StoreEntry): void
  finish(): { copy: WindowCopy; notes: Map<string, Map<string, unknown>> }
} {
  const packed: PackedStep[] = []
  const notes = new Map<string, Map<string, unknown>>()
  let state: unknown
  let finalBlock: BlockRef | undefined

  return {
    play(entry) {
      packed.length -= entry.undo ?? 0
      for (const step of packed.splice(0, entry.finalize ?? 0))
        state = applyDelta(state, step.delta)
      if (entry.delta !== undefined) state = applyDelta(state, entry.delta)
      if (entry.finalBlock) finalBlock = refOf(entry.finalBlock)
      for (const step of entry.steps ?? []) packed.push(step)
      for (const [kind, key, value] of entry.notes ?? []) {
        const ofKind = notes.get(kind) ?? new Map<string, unknown>()
        notes.set(kind, ofKind)
        if (value === undefined) ofKind.delete(key)
        else ofKind.set(key, unpack(value))
      }
    },
    finish() {
      const finalState = seal(state) as RootState
      const steps: Step[] = []
      for (const step of packed.splice(0))
        steps.push(unpackStep(step, steps.at(-1)?.state ?? finalState))
      // This state would otherwise keep all that is ever written to its tables alive.
      state = undefined
      const head = steps.at(-1)?.block ?? finalBlock
      return { copy: { steps, finalState, finalBlock, head: head && refOf(head) }, notes }
    },
  }
}
