import { check, checkOptions } from '../../core/checks.js'
import type { Store } from '../../store/surface.js'
import type { Observable } from '../../views/surface.js'
import { isAddress, lower } from '../hex.js'
import { observeCall } from './observeCall.js'
import { observeReads, type ReadOptions } from './observeReads.js'

/** The options of `observeBalance`. */
export interface ObserveBalanceOptions extends ReadOptions {
  /** The account. */
  address: string
  /** An ERC-20 contract. Default: the balance is of ETH, in wei. */
  token?: string
}

/**
 * An account's balance: at the store's head, and whenever it changes.
 *
 * @example
 * observeBalance(store, { address, token }).subscribe(show)
 */
export function observeBalance(store: Store, options: ObserveBalanceOptions): Observable<bigint> {
  checkOptions('observeBalance', options, ['address', 'token', 'intervalMs'])
  const { address, token, intervalMs } = options
  check(isAddress(address), 'address', '0x and 40 hex digits', address)
  if (token === undefined)
    return observeReads(store, options, (source, block) => source.getBalance(address, block))
  check(isAddress(token), 'token', '0x and 40 hex digits', token)
  return observeCall(store, {
    address: token,
    abi: ['function balanceOf(address) view returns (uint256)'],
    functionName: 'balanceOf',
    args: [lower(address)],
    intervalMs,
  })
}
