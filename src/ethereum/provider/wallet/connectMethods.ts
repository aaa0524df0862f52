import { CODES, RpcError } from '../../errors.js'
import type { Hex } from '../../hex.js'
import { countParam } from '../params.js'
import type { Methods, Settings } from '../types.js'

/** What a dapp asks a browser's wallet when it connects. This wallet always says yes. */
export function connectMethods({ accounts, chainId }: Settings): Methods {
  function requestAccounts(): Hex[] {
    if (accounts.length > 0) return [...accounts]
    throw new RpcError(CODES.unauthorized, 'there is no account. Give the provider `accounts`.')
  }
  const permissionsFor = (value: Hex[]): object[] => [
    { parentCapability: 'eth_accounts', caveats: [{ type: 'restrictReturnedAccounts', value }] },
  ]
  const switchChain: Methods[string] = ([request]) => {
    const wanted = countParam('chainId', Object(request).chainId)
    if (wanted === chainId) return
    throw new RpcError(
      CODES.unknownChain,
      `this is chain ${chainId}, and not ${wanted}. Give the provider that \`chainId\`.`,
    )
  }

  return {
    eth_accounts: () => [...accounts],
    eth_requestAccounts: requestAccounts,
    wallet_requestPermissions: () => permissionsFor(requestAccounts()),
    wallet_getPermissions: () => (accounts.length > 0 ? permissionsFor([...accounts]) : []),
    wallet_revokePermissions: () => null,
    wallet_switchEthereumChain: switchChain,
    wallet_addEthereumChain: switchChain,
  }
}
