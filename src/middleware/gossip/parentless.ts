import type { Block } from '../../chain/surface.js'
import { MAX_PARENTLESS, MAX_PARENTLESS_LENGTH } from './limits.js'

export interface Arrival {
  readonly block: Block
  readonly peer: string
  /** The length of the message that brought it. */
  readonly length: number
}

/**
 * Blocks that came before their parents. They cannot be validated yet, so a forged one must not
 * stand in for the real one with its hash: all are kept, and all are tried.
 */
export interface Parentless {
  /** Forgets the oldest when it is full. A real one will be asked for again. */
  hold(arrival: Arrival): void
  /** Removes and returns those that match. */
  release(isReady: (block: Block) => boolean): Arrival[]
}

export function createParentless(): Parentless {
  let waiting: Arrival[] = []
  const totalLength = (): number => waiting.reduce((sum, { length }) => sum + length, 0)

  return {
    hold(arrival) {
      waiting.push(arrival)
      while (waiting.length > MAX_PARENTLESS || totalLength() > MAX_PARENTLESS_LENGTH)
        waiting.shift()
    },
    release(isReady) {
      const ready = waiting.filter(({ block }) => isReady(block))
      waiting = waiting.filter((arrival) => !ready.includes(arrival))
      return ready
    },
  }
}
