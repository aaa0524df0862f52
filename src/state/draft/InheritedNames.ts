// Libraries read `row.constructor`, and need `Object`. A handler reads `admins[name]`, and needs
// `undefined` when a stranger calls himself "constructor". A proxy cannot tell the two reads apart.
//
// But a library goes on to list the object's keys, and a lookup does not. So `constructor` is shown
// on trial, unless the handler has been given that text. If it turns out to have been a key, any
// harm is put right, and the handler runs again with the name hidden there.

import { isBytes, isObject } from '../../core/checks.js'
import type { Action } from '../../core/types.js'
import type { Path } from '../patches/types.js'
import { backUpFields, type Restore } from './backUp.js'

/** A draft of an object. */
interface Owner {
  readonly path: Path
  readonly prototype: object | null
  isListed(): boolean
}

const placeOf = (draft: Owner): string => draft.path.map(String).join()

/** For one call of a handler. The other inherited names are shown only where `constructor` was. */
export class InheritedNames {
  readonly #shown = new Set<Owner>()
  readonly #restores = new Map<object, Restore>()
  #isUsedAsKey = false

  /** With `places`, it shows names only there. */
  constructor(private places?: readonly string[]) {}

  hideAll(): void {
    this.places = []
  }

  read(draft: Owner, name: string): unknown {
    if (name === 'constructor' && (this.places?.includes(placeOf(draft)) ?? true))
      this.#shown.add(draft)
    const found = this.#shown.has(draft)
      ? Reflect.get(draft.prototype ?? { [name]: undefined }, name)
      : undefined
    for (const owner of [found, found?.prototype])
      if (owner && !this.#restores.has(owner)) this.#restores.set(owner, backUpFields(owner))
    return found
  }

  noteWrite(draft: Owner, key: unknown, value: unknown): void {
    const isShownName = key === 'constructor' && this.#shown.has(draft)
    this.#isUsedAsKey ||= isShownName || this.#restores.has(value as object)
  }

  /** Undoes any pollution of `Object`. */
  restore(): void {
    for (const restore of this.#restores.values()) if (restore()) this.#isUsedAsKey = true
  }

  /** The names for a second run of the handler, if it needs one. */
  forSecondRun(): InheritedNames | undefined {
    const listed = this.#isUsedAsKey ? [] : [...this.#shown].filter((draft) => draft.isListed())
    return listed.length < this.#shown.size ? new InheritedNames(listed.map(placeOf)) : undefined
  }
}

/** Whether any string or key in an action is that word. */
export function mentionsConstructor(action: Action): boolean {
  const parts = new Set<unknown>([action])
  for (const part of parts) {
    if (typeof part === 'string' && /^\W*constructor\W*$/i.test(part)) return true
    if (isObject(part) && !isBytes(part))
      for (const entry of Object.entries(part)) parts.add(entry[0]).add(entry[1])
  }
  return false
}
