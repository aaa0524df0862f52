// The node and the wallet, in the page. In production, a real wallet's provider takes this one's place.
import { createChain } from 'chainfold'
import { createProvider } from 'chainfold/ethereum'
import { zeroAddress } from 'viem'
import { abi, address, Paused, Transfer, token } from './token.js'

const alice = '0xaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa'

const chain = createChain({ contract: token })
chain.mine([Transfer({ from: zeroAddress, to: alice, value: 100n })])

export const provider = createProvider(chain, {
  accounts: [alice],
  strict: true,
  contracts: [
    {
      address,
      abi,
      functions: {
        balanceOf: ({ args: [owner], state }) => state.balances.get(owner) ?? 0n,
        transfer({ args: [to, value], from, emit }) {
          emit(Transfer({ from, to, value }))
          return true
        },
      },
    },
  ],
})

export const mine = (): unknown => chain.mine()

/** Replaces all since the mint. The token is paused first, so the payments fail when they are mined again. */
export function reorg(): void {
  chain.reorg({ depth: chain.getLastBlock().number - 1, blocks: [[Paused()]] })
  chain.mine()
}
