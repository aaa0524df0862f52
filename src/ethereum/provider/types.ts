import type { Block } from '../../chain/surface.js'
import type { Abi } from '../abi/readAbi.js'
import type { Hex } from '../hex.js'
import type { EthereumContract, RpcRequest } from '../types.js'
import type { FunctionsOf } from './contracts/types.js'

/** What real nodes do wrong. Each is a chance from 0 to 1 unless it says otherwise, and off by default. */
export interface Faults {
  /** Decides which requests fail. Default: 0. */
  seed?: number | string
  /** A request is answered by a backend that is 1 to 3 blocks behind. */
  lag?: number
  /** A block is answered with null. */
  nullBlock?: number
  /** The most blocks that `eth_getLogs` takes in one range. */
  rangeCap?: number
  /** `eth_getLogs` gives no logs for a block that is asked for by hash, or for the newest 3 of a range. */
  emptyLogs?: number
  /** `eth_getLogs` stops after this many logs, and does not say so. */
  logCap?: number
  /** How many requests are answered. All later ones are refused with 402. */
  quota?: number
  /** A request is refused with 429. */
  rateLimit?: number
  /** The seconds that a 429 asks the client to wait. Default: 1. */
  retryAfter?: number
  /** A request is never answered. */
  hang?: number
  dropNotification?: number
  repeatNotification?: number
  /** A request ends the connection, and all subscriptions with it. */
  dropSocket?: number
  /** Just before a request is answered, the chain reorgs by 1 to 3 blocks. */
  reorg?: number
}

/** A contract of a provider. With no `address` it stands for any address. */
export interface ProviderContract<A = Abi, State = unknown>
  extends Pick<EthereumContract, 'name' | 'address'> {
  readonly abi: A
  /** They answer `eth_call` and transactions. */
  readonly functions?: NoInfer<FunctionsOf<A, State>>
}

/** The options of `createProvider`. `State` is that of the chain's `contract`. */
export interface ProviderOptions<Abis extends readonly Abi[] = readonly Abi[], State = unknown> {
  /** An action whose type is an event of one of these becomes its log. */
  contracts?: { readonly [Index in keyof Abis]: ProviderContract<Abis[Index], State> }
  /** The addresses that `eth_accounts` gives, and that may send with no signature. Default: none. */
  accounts?: readonly string[]
  /** Mines a block for each transaction that a request sends. */
  automine?: boolean
  /** Refuses the parameters that geth refuses, and that dev nodes let pass. */
  strict?: boolean
  /** Default: 31337. */
  chainId?: number
  /** How far `finalized` is behind the head. `safe` is half as far. Default: 64. */
  finality?: number
  /** Answers an `eth_call` that no function does. To revert, throw an error with `code: 3` and hex `data`. */
  call?(request: { to: Hex; data: Hex; from?: Hex }, block: Block): string | PromiseLike<string>
  /** Answers `eth_getBalance`. */
  getBalance?(address: Hex, block: Block): bigint | PromiseLike<bigint>
  faults?: Faults
}

/** A provider's options, checked and with their defaults. */
export interface Settings
  extends Required<
    Pick<ProviderOptions, 'contracts' | 'chainId' | 'finality' | 'automine' | 'strict'>
  > {
  readonly accounts: readonly Hex[]
  readonly baseFee: bigint
}

export interface ProviderEvents {
  message: { type: 'eth_subscription'; data: { subscription: Hex; result: unknown } }
  disconnect: Error & { code: number }
  connect: { chainId: Hex }
  /** Wallet clients listen for this and for `chainChanged`. Neither is ever emitted. */
  accountsChanged: Hex[]
  chainChanged: Hex
}

type Listener<Name extends keyof ProviderEvents> = (event: ProviderEvents[Name]) => void

/** A chain as an EIP-1193 provider. It fits viem's `EIP1193Provider`. */
export interface Provider {
  request<Result = unknown>(request: RpcRequest): Promise<Result>
  // Each is declared twice on purpose. TypeScript cannot match one generic signature with viem's,
  // but it compares overloads without their type parameters. Overloads that differed would leave
  // the parameters of a hand-written `on` without types.
  on<Name extends keyof ProviderEvents>(event: Name, listener: Listener<Name>): Provider
  on<Name extends keyof ProviderEvents>(event: Name, listener: Listener<Name>): Provider
  removeListener<Name extends keyof ProviderEvents>(event: Name, listener: Listener<Name>): Provider
  removeListener<Name extends keyof ProviderEvents>(event: Name, listener: Listener<Name>): Provider
  /** Replaces the faults. `{}` turns them off. */
  setFaults(faults: Faults): void
}

/** The backend that answers one request. It may be behind the chain. */
export interface Backend {
  readonly head: Block
  readonly rangeCap: number
  readonly logCap?: number
  /** It has the newest blocks, but not yet their logs. */
  readonly lacksLogs?: boolean
}

export type Methods = Record<string, (params: readonly unknown[], backend: Backend) => unknown>
