import { keccak256 } from 'ox/Hash'
import { encode } from '../../../core/codec.js'
import { utf8 } from '../../../core/hashText.js'
import { type Hex, toQuantity } from '../../hex.js'
import type { Message } from '../contracts/message.js'
import { GWEI, gasOf } from '../gas.js'
import { addressParam, countParam, hashParam, needParam, quantityParam } from '../params.js'
import { checkSize, NO_SIGNATURE, refuse, type Sent, type WalletRequest } from './request.js'

type Fields = Record<string, unknown>

/** Fills in what an `eth_sendTransaction` leaves out, as a node does for its own accounts. */
export function readUnsigned(
  { from, to, value, data: input }: Message,
  param: Fields,
  { chainId, baseFee, nextNonce }: { chainId: number; baseFee: bigint; nextNonce: number },
): Sent {
  checkSize(input)
  const given = quantityParam('chainId', param.chainId ?? chainId)
  if (given !== BigInt(chainId))
    refuse(`chainId does not match node's (have=${given}, want=${chainId})`)
  if (param.authorizationList ?? param.blobVersionedHashes) refuse('transaction type not supported')

  const fees = readFees(param, baseFee)
  const accessList = accessListParam(param.accessList)
  const type = fees.gasPrice ? (accessList ? 1 : 0) : 2
  const request: WalletRequest = {
    type: toQuantity(type),
    chainId: toQuantity(chainId),
    to,
    value: toQuantity(value),
    input,
    gas: toQuantity(quantityParam('gas', param.gas ?? gasOf({ input, accessList }))),
    ...fees,
    ...NO_SIGNATURE,
    // A legacy transaction has its chain id in `v`.
    ...(type === 0
      ? { yParity: undefined, v: toQuantity(BigInt(chainId) * 2n + 35n) }
      : { accessList: accessList ?? [] }),
  }
  const nonce = countParam('nonce', param.nonce ?? nextNonce)
  // There is no key to sign with. As with a signature, the same request gives the same hash.
  const hash = keccak256(utf8(encode({ from, nonce, request })), { as: 'Hex' })
  return { hash, from, nonce, request }
}

function readFees(
  param: Fields,
  baseFee: bigint,
): Pick<WalletRequest, 'gasPrice' | 'maxFeePerGas' | 'maxPriorityFeePerGas'> {
  const [price, cap, givenTip] = ['gasPrice', 'maxFeePerGas', 'maxPriorityFeePerGas'].map((name) =>
    (param[name] ?? undefined) === undefined ? undefined : quantityParam(name, param[name]),
  )
  if (price !== undefined) {
    if (cap !== undefined || givenTip !== undefined)
      refuse('both gasPrice and (maxFeePerGas or maxPriorityFeePerGas) specified')
    return { gasPrice: toQuantity(price) }
  }
  const tip = givenTip ?? GWEI
  return {
    maxFeePerGas: toQuantity(cap ?? 2n * baseFee + tip),
    maxPriorityFeePerGas: toQuantity(tip),
  }
}

export function accessListParam(list: unknown): WalletRequest['accessList'] {
  if (list === undefined || list === null) return undefined
  needParam(Array.isArray(list), 'accessList', 'an array', list)
  return list.map((entry): { address: Hex; storageKeys: Hex[] } => {
    const { address, storageKeys } = Object(entry)
    needParam(Array.isArray(storageKeys), 'storageKeys', 'an array', storageKeys)
    return { address: addressParam(address), storageKeys: storageKeys.map(hashParam) }
  })
}
