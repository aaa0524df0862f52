import { createDraft, isDraft, isDraftable } from 'immer'
import { isObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { INSPECT, TableView } from '../table/TableView.js'
import { checkInHandler, noteStored } from './handlerScope.js'
import { settle } from './settle.js'

export type Draft = Record<string | symbol, unknown>
type EditTable = (table: TableView) => TableView

const IS_GUARD = Symbol('isGuard')

/** Whether a handler that holds this value can change it. */
export const isEditable = (value: object): boolean =>
  !Object.isFrozen(value) && (value instanceof TableView || isDraftable(value))

/** Makes a frozen value editable: a table becomes writable, and plain data an immer draft. */
export function openDraft(value: object, editTable: EditTable): unknown {
  if (value instanceof TableView) return editTable(value)
  if (!isDraftable(value)) return value
  const draft = createDraft(value) as Draft
  return draft instanceof Set ? draft : guard(() => draft, Array.isArray(value), editTable)
}

/**
 * Stands in front of an immer draft, to add what immer cannot know:
 * - A table found inside it becomes writable.
 * - Keys come from strangers, so `state.users['__proto__']` must not reach `Object.prototype`.
 * - Assigning to it after the handler has returned would be lost, so it throws.
 *
 * `peek` may answer a read, and so put off opening the draft.
 */
export function guard(
  open: () => Draft,
  isArray: boolean,
  editTable: EditTable,
  peek?: (key: string | symbol) => unknown,
): Draft {
  let children: Map<unknown, unknown> | undefined

  function handOut(child: unknown, replace: (table: TableView) => void): unknown {
    if (!isObject(child) || IS_GUARD in child) return child
    if (child instanceof TableView) {
      if (isEditable(child)) return child
      const writable = editTable(child)
      replace(writable)
      return writable
    }
    if (!isDraft(child) || child instanceof Set) return child
    children ??= new Map()
    if (!children.has(child)) {
      children.set(
        child,
        guard(() => child, Array.isArray(child), editTable),
      )
    }
    return children.get(child)
  }

  function read(key: string | symbol): unknown {
    const draft = open()
    if (key === 'set' && draft instanceof Map) {
      return (at: unknown, value: unknown) => {
        checkInHandler()
        if (isObject(value)) noteStored(value)
        draft.set(at, value)
        return guarded
      }
    }
    if (key === 'get' && draft instanceof Map) {
      // A Map draft iterates through `get`, so this covers `values` and `entries` too.
      return (at: unknown) => handOut(draft.get(at), (table) => draft.set(at, table))
    }
    if (isInherited(draft, key)) {
      return key === 'hasOwnProperty' ? (own: string) => Object.hasOwn(draft, own) : undefined
    }
    return handOut(draft[key], (table) => Reflect.set(draft, key, table))
  }

  // The target is a dummy: a proxy must agree with its target, and the real one is frozen.
  const target = (isArray ? [] : {}) as Draft
  target[INSPECT] = () => settle(open())
  const guarded: Draft = new Proxy(target, {
    get: (_, key) => peek?.(key) ?? read(key),
    has: (_, key) => key === IS_GUARD || (key in open() && !isInherited(open(), key)),
    set(_, key, value) {
      checkInHandler()
      if (key === '__proto__') {
        throw new UsageError('"__proto__" cannot be a key of an object. Use a table for such keys.')
      }
      if (isObject(value)) noteStored(value)
      return Reflect.set(open(), key, value)
    },
    deleteProperty(_, key) {
      checkInHandler()
      return Reflect.deleteProperty(open(), key)
    },
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(open(), key, descriptor),
    ownKeys: () => Reflect.ownKeys(open()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(open(), key),
    getPrototypeOf: () => Reflect.getPrototypeOf(open()),
  })
  return guarded
}

const isInherited = (draft: Draft, key: string | symbol): boolean =>
  key in Object.prototype &&
  !Array.isArray(draft) &&
  !(draft instanceof Map) &&
  !Object.hasOwn(draft, key)
