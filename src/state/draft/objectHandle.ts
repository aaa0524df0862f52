// What a handler gets for an object or an array: a proxy that takes each read and write to a draft.

import { describe } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { ABSENT } from '../table/SharedRows.js'
import { INSPECT } from '../table/TableView.js'
import type { ArrayDraft } from './ArrayDraft.js'
import { type ContainerDraft, isIndex } from './ContainerDraft.js'
import { answerImmer, IMMER_STATE } from './immerDraft.js'
import { DRAFT, settle } from './settle.js'

type Key = string | symbol

export const objectHandle = (draft: ContainerDraft): object => handleOf(new ObjectTraps(draft))

export const arrayHandle = (draft: ArrayDraft): object =>
  new Proxy(ARRAY_TARGET, new ArrayTraps(draft))

export const handleOf = (traps: ObjectTraps): object => new Proxy(OBJECT_TARGET, traps)

// Dummies: a proxy must agree with its target, and the real one is frozen. `console.log` reads them.
const OBJECT_TARGET = {
  [INSPECT]() {
    return settle(this)
  },
}
const ARRAY_TARGET = /* @__PURE__ */ Object.assign([], OBJECT_TARGET)

export class ObjectTraps implements ProxyHandler<object> {
  constructor(readonly draft: ContainerDraft) {}

  get(_: object, key: Key, handle: object): unknown {
    if (key === DRAFT) return this.draft
    const value = this.draft.read(key)
    if (value !== ABSENT) return value
    if (key === Symbol.toPrimitive && this.draft.prototype === Object.prototype)
      return () => String(settle(handle))
    if (key === 'hasOwnProperty') return (own: Key) => Object.hasOwn(handle, own)
    return key in Object.prototype ? this.#ofAllObjects(key) : this.inherited(key, handle)
  }

  has(_: object, key: Key): boolean {
    if (this.draft.peek(key) !== ABSENT) return true
    return key in Object.prototype
      ? !!this.#ofAllObjects(key)
      : key in (this.getPrototypeOf() ?? {})
  }

  set(_: object, key: Key, value: unknown, handle: object): boolean {
    if (key === '__proto__') {
      throw new UsageError('"__proto__" cannot be a key of an object. Use a table for such keys.')
    }
    // A class that is marked `immerable` may have setters.
    const prototype = this.getPrototypeOf()
    const setter = prototype !== Object.prototype && findSetter(prototype, key)
    if (setter) setter.call(handle, value)
    else this.draft.write(key, value)
    return true
  }

  deleteProperty(_: object, key: Key): boolean {
    this.draft.write(key, ABSENT)
    return true
  }

  ownKeys(_: object): Key[] {
    this.draft.listedIn = this.draft.edit.actionCount
    return Reflect.ownKeys(this.draft.isChanged() ? this.draft.contents() : this.draft.base)
  }

  getOwnPropertyDescriptor(_: object, key: Key): PropertyDescriptor | undefined {
    return describeField(this.draft.peek(key))
  }

  getPrototypeOf(): object | null {
    return this.draft.prototype
  }

  defineProperty(): boolean {
    throw unsupported('defineProperty')
  }

  setPrototypeOf(): boolean {
    throw unsupported('setPrototypeOf')
  }

  preventExtensions(): boolean {
    throw unsupported('freeze')
  }

  protected inherited(key: Key, handle: object): unknown {
    if (key === IMMER_STATE) return answerImmer(this.draft)
    return Reflect.get(this.getPrototypeOf() ?? {}, key, handle)
  }

  #ofAllObjects(key: Key): unknown {
    const { draft } = this
    return key === '__proto__' ? undefined : draft.edit.getInherited().read(draft, String(key))
  }
}

class ArrayTraps extends ObjectTraps {
  declare readonly draft: ArrayDraft

  override get(_: object, key: Key, handle: object): unknown {
    if (key === 'length') return this.draft.size
    if (!isIndex(key)) return key === DRAFT ? this.draft : this.inherited(key, handle)
    const item = this.draft.read(Number(key))
    return item === ABSENT ? undefined : item
  }

  override has(_: object, key: Key): boolean {
    return isIndex(key) ? this.draft.peek(Number(key)) !== ABSENT : key in Array.prototype
  }

  override set(_: object, key: Key, value: unknown): boolean {
    if (key === 'length') this.draft.resize(Number(value))
    else if (isIndex(key)) this.draft.write(Number(key), value)
    else {
      throw new UsageError(
        `an array cannot have the key ${describe(String(key))}. Use an object or a table for such keys.`,
      )
    }
    return true
  }

  override deleteProperty(target: object, key: Key): boolean {
    return !isIndex(key) || !this.has(target, key) || this.set(target, key, undefined)
  }

  override getOwnPropertyDescriptor(_: object, key: Key): PropertyDescriptor | undefined {
    if (key === 'length') return { value: this.draft.size, writable: true }
    return isIndex(key) ? describeField(this.draft.peek(Number(key))) : undefined
  }
}

const describeField = (value: unknown): PropertyDescriptor | undefined =>
  value === ABSENT ? undefined : { value, writable: true, enumerable: true, configurable: true }

const findSetter = (prototype: object | null, key: Key): ((value: unknown) => void) | undefined =>
  prototype
    ? (Object.getOwnPropertyDescriptor(prototype, key)?.set ??
      findSetter(Object.getPrototypeOf(prototype), key))
    : undefined

const unsupported = (method: string): UsageError =>
  new UsageError(`Object.${method} does not work on the state. Assign to it, or use it on a copy.`)
