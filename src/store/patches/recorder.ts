import type { Action, BlockRef } from '../../core/types.js'
import { ABSENT } from '../table/Version.js'
import type { OnChange } from './diff.js'
import type { Patch } from './types.js'

/** Stands in for the action while `onBlock` runs. */
export const BLOCK_ACTION: Action = /* @__PURE__ */ Object.freeze({ type: 'chainfold/onBlock' })

/** Collects the patches of one block, each under the action and label set at that moment. */
export interface Recorder {
  action: Action
  label: Pick<Patch, 'reason' | 'meta'> | undefined
  readonly patches: Patch[]
  readonly record: OnChange
}

export function createRecorder({ hash: blockHash, number: blockNumber }: BlockRef): Recorder {
  const recorder: Recorder = {
    action: BLOCK_ACTION,
    label: undefined,
    patches: [],
    record(path, oldValue, value) {
      const { action, label } = recorder
      // Three literals, because this runs for every write and spreading is several times slower.
      let patch: Patch
      if (oldValue === ABSENT) patch = { op: 'add', path, value, action, blockHash, blockNumber }
      else if (value === ABSENT)
        patch = { op: 'remove', path, oldValue, action, blockHash, blockNumber }
      else patch = { op: 'replace', path, value, oldValue, action, blockHash, blockNumber }
      recorder.patches.push(label ? Object.assign(patch, label) : patch)
    },
  }
  return recorder
}
