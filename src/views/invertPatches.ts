import { check } from '../core/checks.js'
import type { Patch } from '../state/surface.js'

const INVERSE_OP = { add: 'remove', remove: 'add', replace: 'replace' } as const

/**
 * The patches that undo these, in the order to apply them. Give them oldest first, as events do.
 *
 * @example
 * events.on('blockReverted', ({ patches }) => mirror.apply(invertPatches(patches)))
 */
export function invertPatches(patches: readonly Patch[]): Patch[] {
  checkPatches(patches)
  return patches
    .map(({ op, path, value, oldValue, ...cause }) => ({
      op: INVERSE_OP[op],
      path,
      ...(op !== 'add' && { value: oldValue }),
      ...(op !== 'remove' && { oldValue: value }),
      ...cause,
    }))
    .reverse()
}

export function checkPatches(patches: readonly Patch[]): void {
  const isPatch = (patch: Patch): boolean =>
    Object.hasOwn(INVERSE_OP, patch?.op) && Array.isArray(patch.path)
  const isList = Array.isArray(patches) && patches.every(isPatch)
  check(isList, 'patches', 'an array of patches, each with an op and a path', patches)
}
