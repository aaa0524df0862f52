// How many blocks to ask for at once. A source may cap its ranges, and has no common way to say so.

const MAX_SIZE = 16_000
/** Answers to wait for before a larger size is tried. Each failed try triples it. */
const FIRST_PATIENCE = 2
/** The same, for a cap that the source has named. */
const NAMED_PATIENCE = 32

export interface Pace {
  readonly size: number
  /** The most that has been answered. A `size` above it is a try. */
  readonly best: number
  /** The least that has been refused. */
  readonly ceiling: number
  readonly patience: number
  /** Answers still to come before the next try. */
  readonly wait: number
}

export const FIRST_PACE: Pace = {
  size: 1000,
  best: 0,
  ceiling: Infinity,
  patience: FIRST_PATIENCE,
  wait: 0,
}

/** Caps are nearly always round numbers, so sizes move in these steps. */
const STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000]
const stepUp = (size: number): number => STEPS.find((step) => step >= size * 2) ?? MAX_SIZE
const stepDown = (size: number): number => STEPS.filter((step) => step <= size / 2).at(-1) ?? 1

export function afterSuccess(pace: Pace, length: number): Pace {
  const best = Math.max(pace.best, length)
  // What was refused may only have been a dense stretch, or bad luck.
  const { ceiling, patience, wait } = best >= pace.ceiling ? FIRST_PACE : pace
  const isWorthHalving = ceiling < Infinity && ceiling > best * 1.15 + 1
  const next = isWorthHalving ? (best + ceiling) >> 1 : stepUp(best)
  const size = wait > 1 ? best : length < pace.size ? pace.size : next
  return { size: Math.max(size, best), best, ceiling, patience, wait: Math.max(0, wait - 1) }
}

/** `named` is the cap that the error seems to name. */
export function afterFailure(pace: Pace, length: number, named = length): Pace {
  const { size, best, ceiling, patience } = pace
  // It was sent before the size last fell, or it is a small leftover.
  if (length > size || (length * 2 < size && length <= best)) return pace
  if (named < length) {
    const lesson = { patience: NAMED_PATIENCE * 3, wait: NAMED_PATIENCE }
    return { size: named, best: Math.min(best, named), ceiling: named + 1, ...lesson }
  }
  // A size that has worked before is no sign of a fixed cap.
  if (length <= best) return { ...FIRST_PACE, size: stepDown(length) }
  return {
    size: best || stepDown(length),
    best,
    ceiling: Math.min(ceiling, length),
    patience: best > 0 ? patience * 3 : patience,
    wait: patience,
  }
}
