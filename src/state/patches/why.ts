import { check, isPlainObject } from '../../core/checks.js'
import { childAt, isKey } from '../table/containers.js'
import { copyPatch, type Writes } from './recorder.js'
import type { Patch, Path } from './types.js'

type Patches = readonly Patch[]
type Steps = readonly { writes: Writes }[]

/** Joining the steps' lists costs all their patches, and so waits for this many calls at one head. */
const CALLS_BEFORE_JOINING = 16

/** Under a window's oldest step, so that it goes when that step does. */
const windows = /* @__PURE__ */ new WeakMap<
  object,
  { head: unknown; lists: Patches[]; calls: number }
>()
const groupsOf = /* @__PURE__ */ new WeakMap<Patches, Map<unknown, Patch[]>>()

/** The patches at, under or above a path, newest first. */
export function why(steps: Steps, state: unknown, path: Path): Patch[] {
  const isPath = Array.isArray(path) && path.every(isKey)
  check(isPath, 'path', "an array of keys, like ['token', 'balances', 'alice']", path)
  const wanted = asPatchesSpellIt(path, state)
  return listsOf(steps)
    .flatMap((patches) => wanted.reduce(narrow, patches))
    .map(copyPatch)
    .reverse()
}

function listsOf(steps: Steps): Patches[] {
  const [oldest = steps] = steps
  let known = windows.get(oldest)
  if (!known || known.head !== steps.at(-1)) {
    known = { head: steps.at(-1), lists: steps.map((step) => step.writes.getPatches()), calls: 0 }
    windows.set(oldest, known)
  }
  if (++known.calls === CALLS_BEFORE_JOINING) known.lists = [known.lists.flat()]
  return known.lists
}

/** The patches whose paths have this key at this depth, or end above it. A list is grouped only once. */
function narrow(patches: Patches, key: unknown, depth: number): Patches {
  let groups = groupsOf.get(patches)
  if (!groups) {
    const above: Patch[] = []
    groups = new Map([[undefined, above]])
    for (const patch of patches) {
      const own = patch.path[depth]
      if (own === undefined) for (const group of groups.values()) group.push(patch)
      else if (!groups.get(own)?.push(patch)) groups.set(own, [...above, patch])
    }
    groupsOf.set(patches, groups)
  }
  return (groups.get(key) ?? groups.get(undefined)) as Patches
}

/** To an object or an array, 1 and '1' are one key. To a table they are two. */
function asPatchesSpellIt(path: Path, state: unknown): Path {
  let parent = state
  return path.map((given) => {
    let key = given
    if (Array.isArray(parent)) key = Number(given)
    else if (isPlainObject(parent)) key = String(given)
    parent = childAt(parent, key)
    return key
  })
}
