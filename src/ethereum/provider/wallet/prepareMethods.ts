import type { Chain } from '../../../chain/surface.js'
import { toQuantity } from '../../hex.js'
import { contextAfter, messageParam, refuseOverrides } from '../contracts/callMethods.js'
import type { Execute } from '../contracts/message.js'
import { GWEI, gasOf } from '../gas.js'
import type { Nonces } from '../nonces.js'
import { addressParam, countParam, type Finder, needParam } from '../params.js'
import type { Methods, Settings } from '../types.js'
import { executeNow } from './callRunner.js'
import { accessListParam } from './readUnsigned.js'

/** geth's limits for `eth_feeHistory`. */
const MAX_HISTORY = 1024
const MAX_PERCENTILES = 100

/** What a wallet asks before it signs: the nonce, the gas and the fees. */
export function prepareMethods(
  {
    chain,
    find,
    execute,
    nonces,
  }: { chain: Chain; find: Finder; execute: Execute; nonces: Nonces },
  { baseFee }: Settings,
): Methods {
  return {
    eth_getTransactionCount([address, id = 'latest'], backend) {
      const sender = addressParam(address)
      const count = id === 'pending' ? nonces.afterPending : nonces.after
      return toQuantity(count(find.needAny(id, backend), sender))
    },
    eth_estimateGas([request, id, ...overrides], backend) {
      const message = messageParam(request)
      refuseOverrides(overrides)
      executeNow(
        execute,
        message,
        contextAfter(chain, find.needAny(id ?? 'latest', backend), message),
      )
      const accessList = accessListParam(Object(request).accessList)
      return toQuantity(gasOf({ input: message.data, accessList }))
    },
    eth_gasPrice: () => toQuantity(baseFee + GWEI),
    eth_maxPriorityFeePerGas: () => toQuantity(GWEI),
    eth_feeHistory([wanted, id, given], backend) {
      const percentiles = given ?? []
      const isList = Array.isArray(percentiles) && percentiles.length <= MAX_PERCENTILES
      needParam(isList, 'percentiles', `an array of at most ${MAX_PERCENTILES}`, percentiles)
      const { number } = find.needAny(id, backend)
      const length = Math.min(countParam('the number of blocks', wanted), number + 1, MAX_HISTORY)
      return {
        oldestBlock: toQuantity(number + 1 - length),
        baseFeePerGas: Array(length + 1).fill(toQuantity(baseFee)),
        gasUsedRatio: Array(length).fill(0),
        ...(percentiles.length > 0 && {
          reward: Array.from({ length }, () => percentiles.map(() => toQuantity(GWEI))),
        }),
      }
    },
  }
}
