import { check, checkOptions, isCount, isObject } from '../core/checks.js'
import { childAt, type Patch, type Path, TableView, why } from '../state/surface.js'
import { internalsOf, type Step, type Store } from '../store/surface.js'
import { copyWindow, type Moment, stateIn } from '../views/surface.js'

/**
 * The state as of some confirmations, or of a block that can still be undone. The store has it at
 * hand, so nothing is replayed or copied. The head has 1 confirmation.
 *
 * @example
 * stateAt(store, { confirmations: 12 }).token.balances.get('bob')
 */
export function stateAt<State>(store: Store<State>, moment: Moment): State {
  const { undoWindow, settings } = internalsOf(store)
  return stateIn(copyWindow(undoWindow, undoWindow.steps), settings.finality, moment) as State
}

/** How sure a value is. */
export interface Confidence {
  /** Of the last write. If that is final, the least that it can have. `Infinity` if there was none. */
  readonly confirmations: number
  /** The chance that the attacker undoes the last write. */
  readonly revertChance: number
  /** The last write, unless it is final or there was none. */
  readonly patch: Patch | undefined
}

/**
 * How sure a value is, against an attacker with `attackerShare` of the hash power (default 0.1).
 *
 * @example
 * confidenceOf(store, ['token', 'balances', 'bob'], { attackerShare: 0.3 }).revertChance
 */
export function confidenceOf(
  store: Store,
  path: Path,
  options: { attackerShare?: number } = {},
): Confidence {
  const { undoWindow } = internalsOf(store)
  checkOptions('confidenceOf', options, ['attackerShare'])
  const { steps } = undoWindow
  const lastWriteIn = (some: Step[]): Patch | undefined => why(some, undoWindow.getState(), path)[0]

  // With no steps this only checks the path.
  let patch = lastWriteIn([])
  const [name] = path
  const isKnown = name === undefined || Object.hasOwn(undoWindow.getState(), String(name))
  check(isKnown, "a path's first key", "a reducer's name", name)
  let confirmations = 0
  while (!patch && confirmations < steps.length)
    patch = lastWriteIn([steps[steps.length - ++confirmations] as Step])
  if (!patch) confirmations = undoWindow.getFinalBlock() ? steps.length + 1 : Infinity
  // A payment that never came, or a misspelt key, must not pass for a safe one.
  if (!patch && !isThere(undoWindow.getState(), path)) confirmations = 0

  const { attackerShare = 0.1 } = options
  return { confirmations, revertChance: revertChance(confirmations, attackerShare), patch }
}

function isThere(state: unknown, path: Path): boolean {
  const parent = path.slice(0, -1).reduce(childAt, state)
  const key = path.at(-1) as string
  if (parent instanceof Set || parent instanceof Map || parent instanceof TableView)
    return parent.has(key)
  return path.length === 0 || (isObject(parent) && Object.hasOwn(parent, key))
}

/**
 * The chance that an attacker with this share of the hash power, and one block mined beforehand,
 * ever gets ahead of a block with so many confirmations.
 *
 * @example
 * revertChance(6, 0.1) // about 0.0006
 */
export function revertChance(confirmations: number, attackerShare: number): number {
  const [z, q] = [confirmations, attackerShare]
  const isEndless = z === Infinity
  check(isCount(z) || isEndless, 'confirmations', 'a whole number, 0 or more', z)
  check(typeof q === 'number' && q >= 0 && q <= 1, 'attackerShare', 'a number from 0 to 1', q)
  if (isEndless) return 0
  if (z === 0 || q >= 0.5) return 1

  // While the others find z blocks, the attacker finds k, with a negative binomial chance, and then
  // catches up with chance (q/p)^(z - k). Section 11 of the Bitcoin paper takes k to be Poisson.
  // The sum is twice the chance that the attacker finds z or more of the first 2z - 1 blocks,
  // and in that form it keeps its digits when it is tiny.
  const p = 1 - q
  let logOfTerm = Math.log(q)
  for (let k = 1; k < z; k++) logOfTerm += Math.log((p * q * (z + k)) / k)
  let sum = 0
  for (let k = z, term = Math.exp(logOfTerm); term > 0; k++) {
    sum += term
    term *= ((2 * z - 1 - k) * q) / ((k + 1) * p)
  }
  return Math.min(1, 2 * sum)
}
