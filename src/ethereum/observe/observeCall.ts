import type { Store } from '../../store/surface.js'
import type { Observable } from '../../views/surface.js'
import type { Abi } from '../abi/readAbi.js'
import { prepareCall } from '../source/contractCall.js'
import type { ContractCall, ResultOf } from '../source/types.js'
import { observeReads, type ReadOptions } from './observeReads.js'

/** The options of `observeCall`. */
export interface ObserveCallOptions<A extends Abi = Abi, Name extends string = string>
  extends ReadOptions,
    ContractCall<A, Name> {}

/**
 * What a contract's view function returns: at the store's head, and whenever that changes.
 *
 * @example
 * observeCall(store, { address, abi, functionName: 'allowance', args: [owner, spender] })
 */
export function observeCall<const A extends Abi, Name extends string>(
  store: Store,
  options: ObserveCallOptions<A, Name>,
): Observable<ResultOf<A, Name>> {
  return observeReads(store, options, prepareCall('observeCall', options, ['intervalMs']))
}
