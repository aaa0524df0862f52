import { createConfig, factory } from 'ponder'
import { parseAbi } from 'viem'
import factoryAbi from './abis/Factory.json'
import poolAbi from './abis/Pool.json'

const Factory = {
  address: '0x1111111111111111111111111111111111111111',
  abi: parseAbi(factoryAbi),
} as const
const pools = factory({ address: Factory.address, event: Factory.abi[0], parameter: 'pool' })

export default createConfig({
  chains: { local: { id: 31337, rpc: process.env.RPC_URL } },
  contracts: {
    Factory: { chain: 'local', startBlock: 0, ...Factory },
    Pool: { chain: 'local', startBlock: 0, address: pools, abi: parseAbi(poolAbi) },
  },
})
