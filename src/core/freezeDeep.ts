import { freeze, isDraft, isDraftable } from 'immer'
import { isObject } from './checks.js'
import { UsageError } from './errors.js'

/** Each hole becomes an item, with a patch of its own. */
const MAX_HOLES = 100_000

export function checkHoles(count: number): void {
  if (count <= MAX_HOLES) return
  throw new UsageError(
    'an array has over 100,000 holes, as `list[id] = value` leaves with a large id. Use a table for such keys.',
  )
}

export function checkNotSparse(list: readonly unknown[]): void {
  if (list.length <= MAX_HOLES) return
  let holes = 0
  for (let index = 0; index < list.length; index++) if (!(index in list)) checkHoles(++holes)
}

/** Whether a state looks into it, unlike a Date or a table. The usual case is asked first. */
export const isContainer = (value: object): boolean =>
  Object.getPrototypeOf(value) === Object.prototype || isDraftable(value)

/** `Object.freeze` leaves a Map or a Set open, and immer's `freeze` is slower on all else. */
export const freezeShallow = <T extends object>(value: T): T =>
  value instanceof Map || value instanceof Set ? freeze(value) : Object.freeze(value)

/**
 * Unlike immer's, this goes on through a frozen object: `Object.freeze({ tags: [] })` leaves its
 * list open to writes that no undo would reach. Parts shared with `frozen` are skipped.
 */
export function freezeDeep<T>(value: T, frozen?: unknown): T {
  const todo: unknown[] = []
  let seen: Set<unknown> | undefined
  freezeOne(value, frozen, todo)
  for (let count = 0; todo.length > 0; count++) {
    const part = todo.pop()
    const known = todo.pop()
    // Only a long walk can be a cycle, so a short one needs no Set.
    if (count >= 100) seen ??= new Set()
    if (!seen?.has(part)) freezeOne(part, known, todo)
    seen?.add(part)
  }
  return value
}

/** Adds to `todo` each object in it, after its counterpart in `known`. */
function freezeOne(part: unknown, known: unknown, todo: unknown[]): void {
  if (!isObject(part) || part === known || !isContainer(part) || isDraft(part)) return
  freezeShallow(part)
  const fields = isObject(known) ? known : undefined
  if (Array.isArray(part)) {
    checkNotSparse(part)
    for (let index = 0; index < part.length; index++) add(todo, part[index], fields?.[index])
  } else if (part instanceof Map) {
    const held = known instanceof Map ? known : undefined
    for (const [key, child] of part) {
      add(todo, child, held?.get(key))
      if (isObject(key) && !held?.has(key)) add(todo, key)
    }
  } else if (part instanceof Set) {
    for (const member of part) if (!(known instanceof Set && known.has(member))) add(todo, member)
  } else {
    for (const key in part) add(todo, part[key], fields?.[key])
  }
}

function add(todo: unknown[], child: unknown, known?: unknown): void {
  if (isObject(child) && child !== known) todo.push(known, child)
}
