// Some nodes stop an answer after so many logs, and do not say so. Such an answer has exactly that
// many. So one is in doubt only if no longer one has ever come, or if its length is a round number.
// That an answer of the same length was whole proves nothing: it may have fitted exactly.

/** No node has a cap below this. */
const LOWEST_CAP = 10

export interface SilentCaps {
  mayBeCut(count: number): boolean
  /** Whether an answer of this length has turned out to be cut. */
  isCap(count: number): boolean
  noteCap(count: number): void
}

export function createSilentCaps(): SilentCaps {
  const caps = new Set<number>()
  let longest = 0

  return {
    mayBeCut(count) {
      longest = Math.max(longest, count)
      const isOdd = count === longest ? count >= LOWEST_CAP : /^[125]00+$/.test(String(count))
      return isOdd || caps.has(count)
    },
    isCap: (count) => caps.has(count),
    noteCap: (count) => void caps.add(count),
  }
}
