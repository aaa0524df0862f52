import { actionsOf } from '../../../core/batch.js'
import { type Action, BLOCK_ACTION, type SourceBlock } from '../../../core/types.js'
import type { Patch, Path } from '../../../state/surface.js'
import type { RootState, Step } from '../../../store/surface.js'
import { applyDelta, deltaBetween, seal } from './delta.js'
import { pack, unpack } from './values.js'

/** A block that can still be undone, as it is stored. */
export interface PackedStep {
  readonly block: unknown
  /** From the state before the block. */
  readonly delta: unknown
  readonly patches: unknown
}

/** The action is its place among the step's actions, or -1 for `onBlock`. */
type PatchRow = [
  action: number,
  op: Patch['op'],
  path: Path,
  value: unknown,
  oldValue: unknown,
  reason?: string,
  meta?: unknown,
]

/** A source's block may be an instance of a class, with getters that spreading would miss. */
function fieldsOf(block: SourceBlock): SourceBlock {
  const { number, hash, parentHash, timestamp, actions } = block
  const known = Object.entries({ number, hash, parentHash, timestamp, actions })
  return { ...block, ...Object.fromEntries(known.filter(([, value]) => value !== undefined)) }
}

export function packStep({ block, actions, state, writes }: Step, before: RootState): PackedStep {
  const places = new Map<Action, number>(actions.map((action, index) => [action, index]))
  const rows = writes.getPatches().map(({ action, op, path, value, oldValue, reason, meta }) => {
    const row: PatchRow = [places.get(action) ?? -1, op, path, value, oldValue]
    return reason === undefined ? row : [...row, reason, meta]
  })
  return {
    // First, because its error names the place in the state.
    delta: deltaBetween(before, state),
    block: pack(fieldsOf(block), [`block ${block.number}`]),
    patches: packRows(rows, [`the patches of block ${block.number}`]),
  }
}

/** As `pack` would. But it searches each array for odd fields, and a save then took 1.6 times as long. */
const packRows = (rows: readonly unknown[][], place: unknown[]): unknown[] =>
  rows.map(([action, op, path, ...rest]) => [
    action,
    op,
    (path as Path).map((key) => pack(key, place)),
    ...rest.map((value) => pack(value, place)),
  ])

export function unpackStep(packed: PackedStep, before: RootState): Step {
  const block = unpack(packed.block) as SourceBlock
  const actions = actionsOf(block)
  const patches = Object.freeze(
    (unpack(packed.patches) as PatchRow[]).map(
      ([action, op, path, value, oldValue, reason, meta]) => ({
        op,
        path,
        ...(op !== 'remove' && { value }),
        ...(op !== 'add' && { oldValue }),
        action: actions[action] ?? BLOCK_ACTION,
        blockHash: block.hash,
        blockNumber: block.number,
        ...(reason !== undefined && { reason }),
        ...(meta !== undefined && { meta }),
      }),
    ),
  )
  const state = seal(applyDelta(before, packed.delta)) as RootState
  return { block, actions, state, writes: { getPatches: () => patches, discard() {} } }
}
