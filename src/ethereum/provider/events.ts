import { check, isFunction } from '../../core/checks.js'
import { eachInTurn } from '../../core/errors.js'

type Listener = (event: never) => void

/** The part of Node's EventEmitter that EIP-1193 asks for, except that a listener that throws stops no other. */
export function createEvents(): {
  emit(name: string, event: unknown): void
  on(name: string, listener: Listener): void
  removeListener(name: string, listener: Listener): void
} {
  let entries: { name: string; listener: Listener }[] = []

  return {
    emit(name, event) {
      eachInTurn(entries, (entry) => entry.name === name && entry.listener(event as never))
    },
    on(name, listener) {
      check(isFunction(listener), 'a listener', 'a function', listener)
      entries = [...entries, { name, listener }]
    },
    removeListener(name, listener) {
      const found = entries.find((entry) => entry.name === name && entry.listener === listener)
      entries = entries.filter((entry) => entry !== found)
    },
  }
}
