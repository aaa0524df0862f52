// What a handler gets for a Map or a Set. It is no real one, whose own empty contents a native method
// would read in silence. Given this proxy, such a method throws.

import { isFunction } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { ABSENT } from '../table/SharedRows.js'
import type { ContainerDraft } from './ContainerDraft.js'
import { draftOf } from './Draft.js'
import { handleOf, ObjectTraps } from './objectHandle.js'
import { DRAFT } from './settle.js'

type Key = string | symbol

export const collectionHandle = (draft: ContainerDraft): object =>
  handleOf(new CollectionTraps(draft))

class CollectionTraps extends ObjectTraps {
  readonly #methods: Record<Key, unknown> = methodsOf(this.draft)

  override get(_: object, key: Key, handle: object): unknown {
    if (key === DRAFT) return this.draft
    if (key === 'size') return this.draft.size
    if (Object.hasOwn(this.#methods, key)) return this.#methods[key]
    const native = this.inherited(key, handle)
    if (!(this.draft.base instanceof Set && isFunction(native)) || key in Object.prototype)
      return native
    // `union` and its kind only read, so a real Set can answer.
    return (...args: never[]) => native.apply(new Set(handle as Set<unknown>), args)
  }

  override has(_: object, key: Key): boolean {
    return key in this.draft.base
  }

  override set(): boolean {
    throw new UsageError('write to a Map with `set`, and to a Set with `add`.')
  }

  override deleteProperty(): boolean {
    return true
  }

  override ownKeys(): Key[] {
    return []
  }

  override getOwnPropertyDescriptor(): undefined {
    return undefined
  }
}

function methodsOf(draft: ContainerDraft): Record<Key, unknown> {
  const isSet = draft.base instanceof Set
  /** A Set hands out its objects as drafts, and knows each by the member that it stands for. */
  function keyOf(given: unknown): unknown {
    const home = isSet ? draftOf(given)?.home : undefined
    return home?.owner === draft ? home.key : given
  }
  const has = (key: unknown): boolean => draft.peek(keyOf(key)) !== ABSENT
  const get = (key: unknown): unknown => (has(key) ? draft.read(key) : undefined)

  function write(key: unknown, value: unknown): object {
    // -0 and 0 are one key.
    draft.write(key === 0 ? 0 : keyOf(key), value)
    return draft.handle
  }

  /** Like a real one's, it sees the keys that are added on the way. */
  function* keys(): Generator<unknown> {
    const { added } = draft
    let place = added.length
    for (const key of draft.keys()) if (has(key) && draft.turnOf(key) <= place) yield key
    while (place < added.length) {
      const slot = added[place++]
      if (slot?.turn === place && slot.value !== ABSENT) yield slot.key
    }
  }
  function* entries(): Generator<[unknown, unknown]> {
    for (const key of keys()) yield [isSet ? get(key) : key, get(key)]
  }
  function* values(): Generator<unknown> {
    for (const key of keys()) yield get(key)
  }

  return {
    has,
    entries,
    values,
    delete: (key: unknown) => has(key) && !!write(key, ABSENT),
    clear() {
      for (const key of draft.keys()) write(key, ABSENT)
    },
    forEach(visit: (value: unknown, key: unknown, of: object) => void, self?: unknown) {
      for (const [key, value] of entries()) visit.call(self, value, key, draft.handle)
    },
    ...(isSet
      ? {
          add: (member: unknown) => (has(member) ? draft.handle : write(member, member)),
          keys: values,
          [Symbol.iterator]: values,
        }
      : { get, set: write, keys, [Symbol.iterator]: entries }),
  }
}
