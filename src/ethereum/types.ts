import type { Abi } from './abi/readAbi.js'

/** The events of one contract, or of all that have this ABI. */
export interface EthereumContract {
  /** Makes its action types like `Token:Transfer`. */
  readonly name?: string
  /** Default: any address. */
  readonly address?: string | readonly string[]
  readonly abi: Abi
  /** Only a provider runs these. Others ignore them, so one list of contracts serves all. */
  readonly functions?: object
}

/** What wallets, viem's clients and `createProvider` have in common. */
export interface Eip1193Provider {
  request(request: never): Promise<unknown>
  on?(event: never, listener: never): unknown
  removeListener?(event: never, listener: never): unknown
}

export interface RpcRequest {
  readonly method: string
  readonly params?: unknown
}

/** A provider of ethers 5 or 6. */
export interface EthersProvider {
  send(method: string, params: never): Promise<unknown>
}
