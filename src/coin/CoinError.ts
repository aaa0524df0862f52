import { ChainfoldError, UsageError } from '../index.js'

/** What was wrong with a payment. */
export type CoinErrorReason = 'address' | 'amount' | 'signature' | 'nonce' | 'overdraft'

/** A payment broke a rule of the coin. A chain's error has it as its `cause`. */
export class CoinError extends ChainfoldError {
  override name = 'CoinError'
  readonly reason: CoinErrorReason

  constructor(reason: CoinErrorReason, message: string) {
    super(message)
    this.reason = reason
  }
}

/** A stranger's value, short enough for a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80))
  if (typeof value === 'bigint') return `${value}n`
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}

/** A misspelt option would otherwise be ignored in silence. */
export function checkOptions(owner: string, options: object, known: readonly string[]): void {
  const isObject = typeof options === 'object' && options !== null
  const unknown = isObject ? Object.keys(options).find((key) => !known.includes(key)) : undefined
  if (!isObject || unknown !== undefined)
    throw new UsageError(
      `${owner} takes { ${known.join(', ')} }, but got ${show(unknown ?? options)}.`,
    )
}
