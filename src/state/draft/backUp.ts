// Freezing does not stop `bytes[0] = 9` or `date.setTime(0)`, and such a write would change every
// older state too. So what a handler reads of these is backed up, and put back if it has changed.

import { UsageError } from '../../core/errors.js'

/** Puts a value back as it was, and says whether that was needed. */
export type Restore = () => boolean

function backUpBy<T>(read: () => T[], write: (saved: T[]) => unknown): Restore {
  const saved = read()
  return () => {
    const now = read()
    const isSame = now.length === saved.length && now.every((part, at) => part === saved[at])
    if (!isSame) write(saved)
    return !isSame
  }
}

/** Nothing for a class instance, which may well keep a cache in itself. */
export function backUp(value: object): Restore | undefined {
  // By its tag, because Jest and iframes have their own Date.
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  if (ArrayBuffer.isView(value) || tag.endsWith('ArrayBuffer')) {
    const { buffer = value, byteOffset, byteLength } = value as ArrayBufferView
    const bytes = new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength)
    return backUpBy(
      () => bytes.slice() as never,
      (saved: number[]) => bytes.set(saved),
    )
  }
  if (tag === 'Date') {
    const date = value as Date
    return backUpBy(
      () => [String(date.getTime())],
      ([time]) => date.setTime(Number(time)),
    )
  }
  if (tag === 'URL' || tag === 'RegExp') {
    const field = tag === 'URL' ? 'href' : 'lastIndex'
    return backUpBy(
      () => [Reflect.get(value, field)],
      ([saved]) => Reflect.set(value, field, saved),
    )
  }
  if (/^(Weak(Map|Set)|URLSearchParams|Headers)$/.test(tag))
    throw new UsageError(
      `a ${tag} in the state could not be undone. Store plain data in its place.`,
    )
  return undefined
}

/** For `Object`, its prototype and their methods. So it can rely on none of those. */
export function backUpFields(owner: object): Restore {
  const read = (): unknown[] =>
    Reflect.ownKeys(owner).map((key) => Reflect.getOwnPropertyDescriptor(owner, key)?.value)
  const keys = Reflect.ownKeys(owner)
  return backUpBy(read, (saved) => {
    for (const key of Reflect.ownKeys(owner))
      if (!keys.includes(key)) Reflect.deleteProperty(owner, key)
    for (const [at, key] of keys.entries()) if (saved[at]) Reflect.set(owner, key, saved[at])
  })
}
