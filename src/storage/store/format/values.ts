// The codec's tags, and more of them for what a state can hold and a payload cannot. Keys keep
// their order, because a reducer may depend on it.

import { freeze } from 'immer'
import { describe, isObject } from '../../../core/checks.js'
import { readTag } from '../../../core/codec.js'
import { toHex } from '../../../core/hex.js'
import { StorageError } from '../../../core/StorageError.js'
import { copyOf, type TableKey, TableView, tableOf } from '../../../state/surface.js'
import { bufferClass, hasOddFields, type Kind, kindOf } from './valueKinds.js'

/** A state nests 256 levels at most. */
const MAX_DEPTH = 600

/** Gives JSON data. `path` says where the value is, for an error. */
export function pack(value: unknown, path: unknown[]): unknown {
  if (typeof value === 'string') return value.startsWith('$') ? `$${value}` : value
  if (typeof value === 'bigint') return `$n${value}`
  if (typeof value === 'number')
    return Object.is(value, -0) ? '$f-0' : Number.isFinite(value) ? value : `$f${value}`
  if (value === undefined) return '$u'
  if (value === null || typeof value === 'boolean') return value
  if (path.length > MAX_DEPTH) throw unstorable(path, 'has a cycle, or nests too deeply')
  if (value instanceof TableView) return packPairs('$table', [...value.version.use()], path)

  const kind = isObject(value) ? kindOf(value) : undefined
  if (!kind) throw unstorable(path, `is ${describeOdd(value)}`)
  const object = value as Record<string, unknown>
  if (hasOddFields(object, kind)) return packFields(object, kind, path)
  switch (kind) {
    case 'Array':
      return Array.from(value as unknown[], (item, index) => packAt(path, index, item))
    case 'Uint8Array':
      return `$x${toHex(value as Uint8Array)}`
    case 'Buffer':
      return `$b${toHex(value as Uint8Array)}`
    case 'Date':
      return `$d${(value as Date).getTime()}`
    case 'Map':
      return packPairs('$map', value as Map<unknown, unknown>, path)
    case 'Set':
      return ['$set', ...Array.from(value as Set<unknown>, (item, at) => packAt(path, at, item))]
    default: {
      // Spreading makes even "__proto__" an own property, which is then safe to assign.
      const packed = { ...object }
      for (const key of Object.keys(packed)) packed[key] = packAt(path, key, packed[key])
      return kind === 'bare' ? ['$bare', packed] : packed
    }
  }
}

/** Spells out each property, for an array or an object that JSON would give only in part. */
function packFields(object: Record<string, unknown>, kind: Kind, path: unknown[]): unknown[] {
  const empty = { Array: [], Object: {}, bare: ['$bare', {}] }[kind as string]
  if (!empty) throw unstorable(path, `is a ${kind} with a field of its own`)
  const packed: unknown[] = ['$fields', empty]
  for (const key of Reflect.ownKeys(object)) {
    if (typeof key === 'symbol') throw unstorable(path, `has the key ${String(key)}`)
    const isEnumerable = Object.prototype.propertyIsEnumerable.call(object, key)
    packed.push([key, packAt(path, key, object[key]), isEnumerable])
  }
  return packed
}

/** `describe` would call a subclass of Array an array, which is what the error says to use. */
const describeOdd = (value: unknown): string =>
  isObject(value)
    ? `an instance of ${Object.getPrototypeOf(value)?.constructor?.name || 'a class'}`
    : describe(value)

export function packAt(path: unknown[], key: unknown, value: unknown): unknown {
  path.push(key)
  const packed = pack(value, path)
  path.pop()
  return packed
}

function packPairs(tag: string, pairs: Iterable<[unknown, unknown]>, path: unknown[]): unknown[] {
  const packed: unknown[] = [tag]
  for (const [key, value] of pairs)
    packed.push(packAt(path, 'a key', key), packAt(path, key, value))
  return packed
}

const unstorable = (path: readonly unknown[], problem: string): StorageError =>
  new StorageError(
    'unstorable',
    `${path.slice(0, 8).map(String).join('.').slice(0, 160)} ${problem}, and cannot be stored. Use plain objects, ` +
      'arrays, tables, Maps, Sets, Dates, bytes, bigints and JSON values.',
  )

/** Gives a frozen value, and uses up the data. */
export function unpack(data: unknown): unknown {
  if (typeof data === 'string') return data.startsWith('$') ? unpackTag(data) : data
  if (!isObject(data)) return data
  if (!Array.isArray(data)) return Object.freeze(unpackFields(data))
  switch (data[0]) {
    case '$table':
      return tableOf(unpackPairs(data) as Map<TableKey, unknown>)
    case '$map':
      return freeze(unpackPairs(data))
    case '$set':
      return freeze(new Set(data.slice(1).map(unpack)))
    case '$fields':
      return Object.freeze(unpackOddFields(data))
    case '$bare':
      return Object.freeze(Object.setPrototypeOf(unpackFields(data[1]), null))
    default:
      return Object.freeze(data.map(unpack))
  }
}

function unpackFields(data: Record<string, unknown>): object {
  for (const key of Object.keys(data)) data[key] = unpack(data[key])
  return data
}

function unpackOddFields([, empty, ...fields]: readonly unknown[]): object {
  const object = copyOf(unpack(empty) as object)
  for (const [key, value, enumerable] of fields as [string, unknown, boolean][])
    Object.defineProperty(object, key, { value: unpack(value), enumerable })
  return object
}

function unpackPairs(data: readonly unknown[]): Map<unknown, unknown> {
  const map = new Map<unknown, unknown>()
  for (let index = 1; index < data.length; index += 2)
    map.set(unpack(data[index]), unpack(data[index + 1]))
  return map
}

function unpackTag(tag: string): unknown {
  if (tag === '$u') return undefined
  if (tag[1] === 'f') return Number(tag.slice(2))
  if (tag[1] === 'd') return new Date(Number(tag.slice(2)))
  if (tag[1] === 'b') return unpackBuffer(tag.slice(2))
  if ('$nx'.includes(tag[1] ?? '?')) return readTag(tag)
  throw new Error(`${describe(tag)} is no tag.`)
}

function unpackBuffer(hex: string): Uint8Array {
  const buffer = bufferClass()?.from(hex, 'hex')
  if (buffer) return buffer
  throw new StorageError(
    'unstorable',
    'the stored data holds a Buffer, and there is no global Buffer here. Nothing was changed. Open it in Node, or define one.',
  )
}
