import type { Block, Chain } from '../../chain/surface.js'
import { createRandom } from '../../core/random.js'
import { readFunctions, selectorOf } from '../../ethereum/abi/readFunctions.js'
import { Revert } from '../../ethereum/provider/contracts/Revert.js'
import type { ProviderOptions } from '../../ethereum/provider/types.js'
import { drawValue } from './drawValue.js'

/** Indexers ask these of tokens that they have no ABI for. */
const TOKEN = [
  'function name() view returns (string)',
  'function symbol() view returns (string)',
  'function decimals() view returns (uint8)',
  'function totalSupply() view returns (uint256)',
  'function balanceOf(address) view returns (uint256)',
]

/**
 * Makes up answers for the functions of the ABIs. Amounts change with each block that has a transaction,
 * and so differ between branches. All else stays the same, as an indexer may rightly read it only once.
 */
export function abiAnswers(
  contracts: NonNullable<ProviderOptions['contracts']>,
): (chain: Chain) => Required<Pick<ProviderOptions, 'call' | 'getBalance'>> {
  const functions = [...contracts.map(({ abi }) => abi), TOKEN].flatMap(readFunctions)

  return (chain) => {
    function lastChangeAt(block: Block): string {
      let newest = block
      while (newest.number > 0 && newest.actions.length === 0)
        newest = chain.getBlock(newest.parentHash) as Block
      return newest.hash
    }

    return {
      call({ to, data }, block) {
        const called = functions.find(({ selector }) => selector === selectorOf(data))
        if (!called) throw new Revert(`no ABI of the check has the function ${selectorOf(data)}.`)
        const { name, outputs = [], isPure } = called
        const lasting = createRandom(to, data)
        const isConstant = isPure || name === name.toUpperCase()
        const amounts = isConstant ? lasting : createRandom(to, data, lastChangeAt(block))
        const values = outputs.map((output) =>
          name === 'decimals' ? 18 : drawValue(output, lasting, amounts),
        )
        return called.encodeResult(values.length === 1 ? values[0] : values)
      },
      getBalance: (address, block) =>
        BigInt(Math.floor(createRandom(address, lastChangeAt(block))() * 1e9)),
    }
  }
}
