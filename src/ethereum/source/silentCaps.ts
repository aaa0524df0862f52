// Some nodes stop an answer after so many logs, and do not say so. Such an answer has exactly that
// many. So one is in doubt only if no longer one has ever come, or if its length is a round number.

/** No node has a cap below this, and few have one below the second. */
const [LOWEST_CAP, USUAL_CAP] = [10, 50]
/** A length that has been whole this often is no cap. It is a chain with even traffic. */
const CHECKS = 3

export interface SilentCaps {
  mayBeCut(count: number): boolean
  /** Whether an answer of this length has turned out to be cut. */
  isCap(count: number): boolean
  /** Takes what other evidence has shown of an answer that was in doubt. */
  settle(count: number, wasCut: boolean): void
}

export function createSilentCaps(): SilentCaps {
  const caps = new Set<number>()
  const timesWhole = new Map<number, number>()
  let longest = 0

  return {
    mayBeCut(count) {
      longest = Math.max(longest, count)
      const isOdd = count === longest ? count >= LOWEST_CAP : /^[125]00+$/.test(String(count))
      const needed = count < USUAL_CAP ? 1 : CHECKS
      return caps.has(count) || (isOdd && (timesWhole.get(count) ?? 0) < needed)
    },
    isCap: (count) => caps.has(count),
    settle(count, wasCut) {
      if (wasCut) caps.add(count)
      else timesWhole.set(count, (timesWhole.get(count) ?? 0) + 1)
    },
  }
}
