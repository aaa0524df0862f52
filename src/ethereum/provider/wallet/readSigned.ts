import { keccak256 } from 'ox/Hash'
import * as Secp256k1 from 'ox/Secp256k1'
import type { Signature } from 'ox/Signature'
import * as Eip1559 from 'ox/TxEnvelopeEip1559'
import * as Eip2930 from 'ox/TxEnvelopeEip2930'
import * as Legacy from 'ox/TxEnvelopeLegacy'
import { messageOf } from '../../../core/errors.js'
import { type Hex, isHex, lower, toQuantity } from '../../hex.js'
import { needParam } from '../params.js'
import { checkSize, refuse, type Sent, type WalletRequest } from './request.js'

/** Half the order of secp256k1. Above it, `s` is a second spelling of a signature, which Ethereum refuses. */
const MAX_S = 0x7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0n

/** The fields of all three types. ox leaves out those that are zero. */
type Envelope = Omit<Eip1559.TxEnvelopeEip1559, 'type'> & { gasPrice?: bigint }

interface Codec {
  deserialize(raw: Hex): Envelope
  serialize(envelope: Envelope): Hex
  getSignPayload(envelope: Envelope): Hex
}

/** Decodes the parameter of `eth_sendRawTransaction`, and finds out who signed it. */
export function readSigned(param: unknown, chainId: number): Sent {
  needParam(isHex(param), 'a signed transaction', '0x and pairs of hex digits', param)
  checkSize(param)
  const raw = lower(param)
  const type = typeOf(raw)
  const codec = [Legacy, Eip2930, Eip1559][type] as unknown as Codec
  const envelope = decode(codec, raw)

  if (envelope.chainId === undefined)
    refuse('only replay-protected (EIP-155) transactions allowed over RPC')
  if (envelope.chainId !== chainId)
    refuse(`invalid sender: invalid chain id for signer: have ${envelope.chainId} want ${chainId}`)
  const from = recoverSender(codec, envelope)
  if (!envelope.to)
    refuse('there is no EVM to create a contract. Give the provider its `functions`.')
  const nonce = Number(envelope.nonce ?? 0)
  if (!Number.isSafeInteger(nonce)) refuse('nonce has max value')
  return { hash: keccak256(raw), from, nonce, request: requestIn(envelope, type) }
}

function typeOf(raw: Hex): number {
  const first = Number.parseInt(raw.slice(2, 4), 16)
  if (first > 0x7f) return 0
  if (raw.length <= 4) refuse('typed transaction too short')
  return first === 1 || first === 2 ? first : refuse('transaction type not supported')
}

function decode(codec: Codec, raw: Hex): Envelope {
  let envelope: Envelope
  let again: Hex
  try {
    envelope = codec.deserialize(raw)
    again = codec.serialize(envelope)
  } catch (error) {
    if (/TipAboveFeeCap/.test((error as Error).name))
      refuse('max priority fee per gas higher than max fee per gas')
    refuse(`rlp: not a valid transaction: ${messageOf(error).split('\n')[0]?.slice(0, 120)}`)
  }
  // Otherwise one signature would stand for several hashes.
  if (again !== raw) refuse('rlp: non-canonical encoding, or bytes after the transaction')
  return envelope
}

function recoverSender(codec: Codec, envelope: Envelope): Hex {
  const { r, s = '0x0', yParity } = envelope
  try {
    const signature = { r, s, yParity } as Signature
    const payload = codec.getSignPayload(envelope)
    if (BigInt(s) <= MAX_S) return lower(Secp256k1.recoverAddress({ payload, signature }))
  } catch {
    // It is unsigned, or its signature is no point on the curve.
  }
  return refuse('invalid sender: invalid transaction v, r, s values')
}

function requestIn(envelope: Envelope, type: number): WalletRequest {
  const { to, data = '0x', accessList = [], yParity, v } = envelope
  const hex = (value: bigint | number | Hex = 0): Hex => toQuantity(BigInt(value))
  return {
    type: hex(type),
    chainId: hex(envelope.chainId),
    to: lower(to as Hex),
    value: hex(envelope.value),
    input: data,
    gas: hex(envelope.gas),
    ...(type === 2
      ? {
          maxFeePerGas: hex(envelope.maxFeePerGas),
          maxPriorityFeePerGas: hex(envelope.maxPriorityFeePerGas),
        }
      : { gasPrice: hex(envelope.gasPrice) }),
    ...(type === 0 ? { v: hex(v) } : { accessList, yParity: hex(yParity), v: hex(yParity) }),
    r: hex(envelope.r),
    s: hex(envelope.s),
  }
}
