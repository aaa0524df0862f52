import { actionsOf } from '../../core/batch.js'
import { messageOf, type ReducerError } from '../../core/errors.js'
import type { Action, SourceBlock } from '../../core/types.js'
import type { NamedReducers, RootState } from '../../store/reducer/foldBlock.js'
import { foldBlock } from '../../store/reducer/foldBlock.js'
import type { Base } from './scout.js'
import type { Facts } from './types.js'

interface Layer {
  readonly hash: string
  readonly actions: readonly Action[]
  readonly state: RootState
  readonly error?: string
}

/**
 * Makes a function that folds expectations onto a state, in order. One that a reducer throws on is
 * left out whole. The result is just another version of the tables, so nothing is copied.
 */
export function createOptimisticFold(
  reducers: NamedReducers,
): (base: Base, expected: readonly Facts[]) => { state: RootState; errors: Map<string, string> } {
  let lastBase: Base | undefined
  let layers: Layer[] = []

  return (base, expected) => {
    if (base.state !== lastBase?.state || base.head?.hash !== lastBase.head?.hash) layers = []
    lastBase = base
    const errors = new Map<string, string>()
    let { state } = base
    for (const [index, facts] of expected.entries()) {
      let layer = layers[index]
      // Layers are kept up to the first that differs, so one more expectation costs only itself.
      if (layer?.hash !== facts.hash || layer.actions !== facts.expect) {
        layer = layerOn(reducers, state, base, facts)
        layers.splice(index, layers.length, layer)
      }
      state = layer.state
      if (layer.error !== undefined) errors.set(layer.hash, layer.error)
    }
    layers.length = expected.length
    return { state, errors }
  }
}

function layerOn(reducers: NamedReducers, state: RootState, { head }: Base, facts: Facts): Layer {
  const { hash, expect: actions = [] } = facts
  const block: SourceBlock = {
    number: (head?.number ?? -1) + 1,
    hash: 'pending',
    parentHash: head?.hash ?? '',
    timestamp: head?.timestamp,
    actions: actionsOf({ actions }).map((action, logIndex) => ({ logIndex, ...action, hash })),
  }
  try {
    return { hash, actions, state: foldBlock(reducers, state, block, false).state }
  } catch (error) {
    return { hash, actions, state, error: messageOf((error as ReducerError).cause) }
  }
}
