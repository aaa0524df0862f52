import { createChain, defineReducer, table } from 'chainfold'
import { eventsOf } from 'chainfold/ethereum'
import { createPublicClient, custom, parseAbi, walletActions, zeroAddress } from 'viem'
import { privateKeyToAccount } from 'viem/accounts'
import { foundry } from 'viem/chains'
import { ALICE, ERC20, provide, TOKEN, word } from './ethereum.js'

export const KEY = word(7)
export const signer = privateKeyToAccount(KEY)
export const SIGNER = signer.address.toLowerCase()
export const MULTICALL = '0xcA11bde05977b3631167028862bE2a173976CA11'

export const abi = parseAbi([
  ...ERC20,
  'function balanceOf(address owner) view returns (uint256)',
  'function decimals() view returns (uint8)',
  'function transfer(address to, uint256 value) returns (bool)',
  'function sweep(address to)',
])
export const { Transfer } = eventsOf({ address: TOKEN, abi })
export const mint = (to, value) => Transfer({ from: zeroAddress, to, value })

export const token = defineReducer({
  initialState: { balances: table() },
  on: {
    Transfer({ balances }, { payload: { from, to, value } }) {
      if (from !== zeroAddress) {
        if ((balances.get(from) ?? 0n) < value) throw new Error('balance too low')
        balances.set(from, (balances.get(from) ?? 0n) - value)
      }
      balances.set(to, (balances.get(to) ?? 0n) + value)
    },
  },
})

export const functions = {
  balanceOf: ({ args: [owner], state }) => state.balances.get(owner) ?? 0n,
  transfer({ args: [to, value], from, emit }) {
    emit(Transfer({ from, to, value }))
    return true
  },
  sweep: ({ args: [to], from, state, emit }) =>
    emit(Transfer({ from, to, value: state.balances.get(from) ?? 0n })),
}
export const bankOptions = {
  contracts: [{ address: TOKEN, abi, functions }],
  accounts: [ALICE],
  strict: true,
}

/** The token behind a strict provider, with a viem client. In block 1, alice and the signer get 100. */
export function openBank(options, chain = createChain({ contract: token, difficulty: 0 })) {
  chain.mine([mint(ALICE, 100n), mint(SIGNER, 100n)])
  const node = provide({ ...bankOptions, ...options }, chain)
  const client = createPublicClient({
    chain: { ...foundry, contracts: { multicall3: { address: MULTICALL } } },
    transport: custom(node.provider, { retryCount: 0 }),
    pollingInterval: 5,
    cacheTime: 0,
  }).extend(walletActions)
  const of = (functionName, ...args) => ({ address: TOKEN, abi, functionName, args })
  const balanceOf = (owner, at) => client.readContract({ ...of('balanceOf', owner), ...at })
  return { ...node, client, of, balanceOf }
}
