// Libraries read `row.constructor`, and need `Object`. A handler reads `users[name]`, and needs
// `undefined` when a stranger calls himself "constructor". A proxy cannot tell the two reads apart.
//
// So a name that objects inherit is hidden if the action holds it, and shown otherwise. If the
// handler then treats it as a key after all, that is put right, and it runs again with all hidden.

import { isBytes, isObject } from '../../core/checks.js'
import type { Action } from '../../core/types.js'
import { backUpFields, type Restore } from './backUp.js'

/** What one call of a handler has asked about. */
export class InheritedNames {
  /** Whether the handler has written under such a name, stored what it found there, or changed that. */
  isUsedAsKey = false
  readonly #asked = new Set<unknown>()
  readonly #restores = new Map<object, Restore>()
  readonly #texts: Set<unknown> | undefined

  /** With no action, it hides every name. */
  constructor(action?: Action) {
    this.#texts = action && textsIn(action)
  }

  /** What an object with this prototype should find under a name that it does not own. */
  read(prototype: object | null, name: string): unknown {
    this.#asked.add(name)
    if (!this.#texts || this.#texts.has(name.toLowerCase())) return undefined
    const found = prototype && Reflect.get(prototype, name)
    for (const owner of [found, found?.prototype])
      if (owner && !this.#restores.has(owner)) this.#restores.set(owner, backUpFields(owner))
    return found ?? undefined
  }

  get hasShown(): boolean {
    return this.#restores.size > 0
  }

  noteWrite(key: unknown, value: unknown): void {
    this.isUsedAsKey ||= this.#asked.has(key) || this.#restores.has(value as object)
  }

  /** Undoes any pollution. */
  restore(): void {
    for (const restore of this.#restores.values()) if (restore()) this.isUsedAsKey = true
  }
}

/** Its strings and keys, in lower case. */
function textsIn(action: Action): Set<unknown> {
  const parts = new Set<unknown>([action])
  for (const part of parts) {
    if (typeof part === 'string') parts.add(part.toLowerCase())
    else if (isObject(part) && !isBytes(part))
      for (const entry of Object.entries(part)) parts.add(entry[0]).add(entry[1])
  }
  return parts
}
