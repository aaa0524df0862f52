import type { Action, SourceBlock } from './types.js'

// Names are written out because minifiers rename classes.

/** The base of every chainfold error. */
export class ChainfoldError extends Error {
  override name = 'ChainfoldError'

  // A message may quote a stranger's text, which must not steer the terminal that shows it.
  constructor(message = '', options?: { cause?: unknown }) {
    super(message.replace(/[^\P{Cc}\n\t]|\p{Bidi_C}/gu, encodeURI), options)
  }
}

/** A wrong option, argument or call. */
export class UsageError extends ChainfoldError {
  override name = 'UsageError'
}

/** An error whose `reason` a program can switch on. */
export class ReasonedError<Reason extends string> extends ChainfoldError {
  readonly reason: Reason

  constructor(reason: Reason, message: string, options?: { cause?: unknown }) {
    super(message, options)
    this.reason = reason
  }
}

/** The check that an action failed. Later versions may add reasons. */
export type InvalidActionReason =
  | 'too-large'
  | 'too-many'
  | 'transaction'
  | 'duplicate-transaction'
  | 'duplicate-nonce'
  | 'verify'
  | 'priority'
  | 'contract'

/** A chain refused an action given to `submit`, `mine`, `mineBlock` or `reorg`. */
export class InvalidActionError extends ReasonedError<InvalidActionReason> {
  override name = 'InvalidActionError'
}

/** The check that a block failed. Later versions may add reasons. */
export type InvalidBlockReason =
  | 'malformed'
  | 'foreign-genesis'
  | 'unknown-parent'
  | 'broken-link'
  | 'timestamp'
  | 'difficulty'
  | 'insufficient-work'
  | 'hash'
  | 'proposer'
  | 'merkle-root'
  | InvalidActionReason

/** A chain refused a block, and is unchanged. */
export class InvalidBlockError extends ReasonedError<InvalidBlockReason> {
  override name = 'InvalidBlockError'
}

/** Whether what was refused is sound in itself, and a chain with other rules might take it. */
export const isOfRules = ({ reason }: InvalidBlockError | InvalidActionError): boolean =>
  reason === 'verify' || reason === 'too-many' || reason === 'contract'

/** A reducer threw, and nothing of that head change was committed. */
export class ReducerError extends ChainfoldError {
  override name = 'ReducerError'
  readonly reducer: string
  readonly block: SourceBlock
  readonly action: Action

  constructor(reducer: string, block: SourceBlock, action: Action, cause: unknown) {
    const isFrozenWrite = cause instanceof TypeError && /read.?only|extensible/.test(cause.message)
    const advice = isFrozenWrite
      ? 'Copy a payload or a shared object before you change it, and write to a table with `set`.'
      : 'Fix the reducer, or replace that block.'
    super(
      `reducer "${reducer}" failed on ${action.type} in block ${block.number}: ` +
        `${messageOf(cause)}\nThe state is unchanged. ${advice}`,
      { cause },
    )
    this.reducer = reducer
    this.block = block
    this.action = action
  }
}

/** The source left a block that the store holds as final. */
export class ReorgTooDeepError extends ChainfoldError {
  override name = 'ReorgTooDeepError'
}

/** A source kept failing, or kept giving answers that cannot be right. */
export class SourceError extends ChainfoldError {
  override name = 'SourceError'
}

/** The text of whatever was thrown. JSON-RPC clients often throw plain objects. */
export function messageOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error)
  return 'message' in error ? String(error.message) : 'an object without a message'
}

/** Throws what was collected while every listener had its turn, losing none of it. */
export function throwAll(errors: readonly unknown[]): void {
  if (errors.length === 1) throw errors[0]
  if (errors.length > 1) {
    throw new AggregateError(errors, `${errors.length} errors. The first: ${messageOf(errors[0])}`)
  }
}

/** For errors that nobody is there to catch. Throwing them would end the process. */
export function logAll(errors: readonly unknown[]): void {
  for (const error of errors) console.error(error)
}

/** Gives each item its turn, also those added meanwhile, and then throws what they threw. */
export function eachInTurn<T>(items: Iterable<T>, visit: (item: T) => void): void {
  const errors: unknown[] = []
  for (const item of items) {
    try {
      visit(item)
    } catch (error) {
      errors.push(error)
    }
  }
  throwAll(errors)
}
