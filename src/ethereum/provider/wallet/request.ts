import { CALL } from '../../../core/batch.js'
import type { Transaction } from '../../../core/types.js'
import { CODES, RpcError } from '../../errors.js'
import type { Hex } from '../../hex.js'

/** What a wallet asked for, spelled as JSON-RPC shows it. Blocks hold this, so it must not change. */
export interface WalletRequest {
  readonly type: Hex
  readonly chainId: Hex
  readonly to: Hex
  readonly value: Hex
  readonly input: Hex
  readonly gas: Hex
  /** Types 0 and 1 have this, and type 2 has the next two. */
  readonly gasPrice?: Hex
  readonly maxFeePerGas?: Hex
  readonly maxPriorityFeePerGas?: Hex
  readonly accessList?: readonly { readonly address: Hex; readonly storageKeys: readonly Hex[] }[]
  readonly yParity?: Hex
  readonly v: Hex
  readonly r: Hex
  readonly s: Hex
}

/** A wallet's transaction, before it has been run. */
export interface Sent {
  readonly hash: Hex
  readonly from: Hex
  readonly nonce: number
  readonly request: WalletRequest
}

/** For what nobody signed. Clients refuse a signature of zeros. */
export const NO_SIGNATURE = { yParity: '0x0', v: '0x0', r: '0x1', s: '0x1' } as const

/** Nothing for an action that a test staged. */
export const requestOf = ({ type, payload }: Transaction): WalletRequest | undefined =>
  type === CALL ? (payload as { request: WalletRequest }).request : undefined

/** Clients tell these errors apart by their words, so each starts as geth's does. */
export function refuse(words: string): never {
  throw new RpcError(CODES.refused, words)
}

/** As in geth: 128 KiB. */
const MAX_BYTES = 131_072

export function checkSize(data: Hex): void {
  const size = data.length / 2 - 1
  if (size > MAX_BYTES) refuse(`oversized data: transaction size ${size}, limit ${MAX_BYTES}`)
}
