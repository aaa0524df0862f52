// What a handler gets for a Map or a Set: a real one, because lodash and `node:util` take a proxy for
// an empty object. Methods of its own take writes to the draft, and hand out objects as drafts.

import { copyOf } from '../table/containers.js'
import { ABSENT } from '../table/SharedRows.js'
import { readonlyError } from '../table/TableView.js'
import type { ContainerDraft } from './ContainerDraft.js'
import { draftOf } from './Draft.js'
import { answerImmer, IMMER_STATE } from './immerDraft.js'
import { DRAFT } from './settle.js'

export type Collection = Map<unknown, unknown> | Set<unknown>

type OwnDraft = ContainerDraft & { openMembers(): void }
export type CollectionHandle = Collection & { readonly [DRAFT]?: OwnDraft }

/** The draft of each handle, until its block ends. Not a field, which a library might try to clone. */
export const draftsOfHandles = /* @__PURE__ */ new WeakMap<object, OwnDraft | undefined>()

export function collectionHandle(base: Collection): object {
  const handle = copyOf(base)
  const methods = { ...SHARED, ...(base instanceof Set ? OF_SETS : OF_MAPS) }
  for (const key of Reflect.ownKeys(methods))
    Object.defineProperty(handle, key, { value: Reflect.get(methods, key), writable: true })
  Object.defineProperties(handle, { [DRAFT]: { get: findDraft }, [IMMER_STATE]: { get: askImmer } })
  // So that `map[key] = value` throws, and is not lost.
  return Object.preventExtensions(handle)
}

function findDraft(this: CollectionHandle): OwnDraft | undefined {
  return draftsOfHandles.get(this)
}

/** Changes the handle's own contents. `ABSENT` removes the key. */
export function putNatively(handle: Collection, key: unknown, value: unknown): void {
  if (value === ABSENT) Object.getPrototypeOf(handle).delete.call(handle, key)
  else if (handle instanceof Set) Set.prototype.add.call(handle, value)
  else Map.prototype.set.call(handle, key, value)
}

function askImmer(this: CollectionHandle): object | undefined {
  return this[DRAFT] && answerImmer(this[DRAFT])
}

/** A Set hands out its objects as drafts, and knows each by the member that it stands for. */
function keyIn(handle: CollectionHandle, given: unknown): unknown {
  const home = handle instanceof Set ? draftOf(given)?.home : undefined
  // -0 and 0 are one key.
  return home && home.owner === handle[DRAFT] ? home.key : given === 0 ? 0 : given
}

function write(handle: CollectionHandle, key: unknown, value: unknown): CollectionHandle {
  if (handle[DRAFT]) handle[DRAFT].write(keyIn(handle, key), value)
  else if (draftsOfHandles.has(handle)) throw readonlyError()
  // A clone that has been given these methods too.
  else putNatively(handle, key, value)
  return handle
}

const SHARED: ThisType<CollectionHandle> = {
  delete(key: unknown) {
    return this.has(key) && !!write(this, key, ABSENT)
  },
  clear() {
    for (const key of this.keys()) this.delete(key)
  },
  forEach(visit: (value: unknown, key: unknown, of: object) => void, self?: unknown) {
    for (const [key, value] of this.entries()) visit.call(self, value, key, this)
  },
}

function* mapEntries(this: CollectionHandle & Map<unknown, unknown>): Generator<unknown> {
  for (const key of this.keys()) yield [key, this.get(key)]
}

const OF_MAPS: ThisType<CollectionHandle & Map<unknown, unknown>> = {
  get(key: unknown) {
    const value = Map.prototype.get.call(this, key)
    return value !== undefined && this[DRAFT] ? this[DRAFT].read(keyIn(this, key)) : value
  },
  set(key: unknown, value: unknown) {
    return write(this, key, value)
  },
  *values() {
    for (const key of this.keys()) yield this.get(key)
  },
  entries: mapEntries,
  [Symbol.iterator]: mapEntries,
}

function* members(this: CollectionHandle): Generator<unknown> {
  this[DRAFT]?.openMembers()
  for (const member of Set.prototype.values.call(this))
    yield this[DRAFT]?.read(keyIn(this, member)) ?? member
}

const OF_SETS: ThisType<CollectionHandle> = {
  has(member: unknown) {
    const draft = this[DRAFT]
    return draft ? draft.peek(keyIn(this, member)) !== ABSENT : Set.prototype.has.call(this, member)
  },
  add(member: unknown) {
    return this.has(member) ? this : write(this, member, keyIn(this, member))
  },
  *entries() {
    for (const member of this) yield [member, member]
  },
  keys: members,
  values: members,
  [Symbol.iterator]: members,
}
