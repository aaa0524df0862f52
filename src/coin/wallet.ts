import { secp256k1, secp256k1_hasher } from '@noble/curves/secp256k1.js'
import { bytesToHex, hexToBytes } from '@noble/curves/utils.js'
import { type Action, UsageError } from '../index.js'
import { CoinError, checkOptions, show } from './CoinError.js'

/** An action with a sender, and a signature in its payload. */
type Signed<Payload> = Action & {
  readonly from: string
  readonly payload: Payload & { readonly signature: string }
}

/** The action that moves coins. Its type is `Pay`. */
export type Payment = Signed<{
  readonly to: string
  readonly value: bigint
  readonly fee: bigint
}> & {
  readonly nonce: number
}

/** A key, and its address. */
export interface Wallet {
  /** The public key, as hex. */
  readonly address: string
  /** Gives the action this wallet's `from`, and adds a `signature` to its payload, which is an object. */
  sign<Payload extends object>(action: Action<Payload>): Signed<Payload>
  /** `nonce` is how many payments this wallet has made before. */
  pay(payment: { to: string; value: bigint; fee?: bigint; nonce: number }): Payment
}

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text)

/**
 * The wallet of a seed. Whoever knows the seed has the key, so never keep anything of value in it.
 *
 * @example
 * chain.submit(createWallet('alice').pay({ to: bob.address, value: 30n, nonce: 0 }))
 */
export function createWallet(seed: string | number): Wallet {
  if (typeof seed !== 'string' && !Number.isFinite(seed))
    throw new UsageError(`a wallet's seed must be a string or a number, but got ${show(seed)}.`)
  const scalar = secp256k1_hasher.hashToScalar(utf8(spell(seed)), { DST: 'chainfold wallet' })
  const secretKey = secp256k1.Point.Fn.toBytes(scalar)
  const address = `0x${bytesToHex(secp256k1.getPublicKey(secretKey))}`

  function sign<Payload extends object>(action: Action<Payload>): Signed<Payload> {
    const { hash: _, payload = {}, ...fields } = action ?? {}
    if (!fields.type || spell(payload)[0] !== '{')
      throw new UsageError(
        'sign takes an action whose payload is an object, to put the signature in.',
      )
    const unsigned = { ...fields, from: address, payload }
    const signature = `0x${bytesToHex(secp256k1.sign(messageOf(unsigned), secretKey))}`
    return { ...unsigned, payload: { ...payload, signature } } as Signed<Payload>
  }

  function pay(payment: Parameters<Wallet['pay']>[0]): Payment {
    checkOptions('pay', payment, ['to', 'value', 'fee', 'nonce'])
    const { to, value, fee = 0n, nonce } = payment
    const action = { type: 'Pay', nonce, payload: { to, value, fee } }
    checkPayment(action)
    return sign(action) as Payment
  }

  return Object.freeze({ address, sign, pay })
}

/**
 * Throws a `CoinError` unless the owner of `from` has signed just this action.
 *
 * @example
 * createChain({ verify: verifySignature })
 */
export function verifySignature(action: Action): void {
  const { from } = action
  const { signature } = Object(action.payload)
  // A signature has one spelling, and of its two mirror images only the low one counts. So nobody
  // can bend it into a second valid one.
  const isValid =
    isSpelt(from) &&
    typeof signature === 'string' &&
    /^0x[0-9a-f]{128}$/.test(signature) &&
    secp256k1.verify(hexToBytes(signature.slice(2)), messageOf(action), hexToBytes(from.slice(2)), {
      lowS: true,
    })
  if (isValid) return
  checkAddress('`from`', from)
  throw new CoinError(
    'signature',
    `the signature is missing, or is not by ${from} for just this action. Sign it again with that wallet.`,
  )
}

/** All of an action but its signature, and its hash, which the chain gives it later. */
function messageOf({ type, address, from, nonce, payload }: Action): Uint8Array {
  return utf8(spell([type, address, from, nonce, { ...(payload as object), signature: undefined }]))
}

/** One text for each value, however its keys are ordered, and never the same text for two. */
function spell(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`
  if (Object.is(value, -0)) return '-0'
  if (typeof value !== 'object' || value === null) return String(JSON.stringify(value))
  if (ArrayBuffer.isView(value)) return `x${bytesToHex(value as Uint8Array)}`
  if (Array.isArray(value)) return `[${value.map(spell)}]`
  const fields = Object.entries(value).filter(([, field]) => field !== undefined)
  return `{${fields.map(([key, field]) => `${spell(key)}:${spell(field)}`).sort()}}`
}

/** In lower case alone, or one key would have many accounts. */
const isSpelt = (address: unknown): address is string =>
  typeof address === 'string' && /^0x0[23][0-9a-f]{64}$/.test(address)

export function checkAddress(name: string, address: unknown): void {
  if (!isSpelt(address) || !secp256k1.utils.isValidPublicKey(hexToBytes(address.slice(2))))
    throw new CoinError(
      'address',
      `${name} is no address: ${show(address)}. Use a wallet's \`address\`.`,
    )
}

export function checkAmount(name: string, amount: unknown): void {
  if (typeof amount !== 'bigint' || amount < 0n)
    throw new CoinError(
      'amount',
      `${name} must be a bigint amount that is not negative, like 30n, but got ${show(amount)}.`,
    )
}

export function checkPayment({ nonce, payload }: Action): void {
  const { to, value, fee } = Object(payload)
  checkAddress('`to`', to)
  checkAmount('`value`', value)
  checkAmount('`fee`', fee)
  if (!Number.isSafeInteger(nonce) || (nonce as number) < 0)
    throw new CoinError('nonce', `\`nonce\` must be a number like 0 or 1, but got ${show(nonce)}.`)
}
