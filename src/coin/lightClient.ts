import {
  type Block,
  type ChainOptions,
  createChain,
  hashHeader,
  InvalidBlockError,
  type Proof,
  proofOfWork,
  type Transaction,
  UsageError,
  verifyProof,
} from '../index.js'
import { checkOptions, show } from './CoinError.js'

/** A block without its `actions`. */
export type BlockHeader = Omit<Block, 'actions'>

/** The options of `createLightClient`: those of the chain that it follows. */
export type LightClientOptions = Pick<ChainOptions, 'difficulty' | 'consensus'>

/** Follows a chain by its headers alone. It trusts that the miners have checked the transactions. */
export interface LightClient {
  /** Checks a header, whose parent it must have. Of a whole block it keeps only the header. */
  addHeader(header: BlockHeader): void
  /** The header with the most work behind it. */
  getHead(): BlockHeader
  /** 1 for a transaction in the head. 0 if the proof fails, or the block is unknown or an orphan. */
  confirmations(blockHash: string, transaction: Transaction, proof: Proof): number
}

type Known = { readonly header: BlockHeader; readonly work: bigint; readonly parent?: Known }

/**
 * A client that keeps only headers, and believes a transaction by its proof.
 *
 * @example
 * const light = createLightClient()
 * chain.subscribe(({ applied }) => applied.forEach(light.addHeader))
 */
export function createLightClient(options: LightClientOptions = {}): LightClient {
  checkOptions('createLightClient', options, ['difficulty', 'consensus'])
  const genesis: Known = { header: headerOf(createChain(options).getLastBlock()), work: 0n }
  const { difficulty, consensus = proofOfWork({ difficulty }) } = options
  const known = new Map([[genesis.header.hash, genesis]])
  /** The winning branch, by number. */
  const branch = [genesis]
  const head = (): Known => branch.at(-1) as Known
  const isWinning = (each: Known): boolean => branch[each.header.number] === each

  function ancestorOf(tip: Known, number: number): Known {
    let each = tip
    while (each.header.number > number && !isWinning(each)) each = each.parent as Known
    return isWinning(each) ? (branch[number] as Known) : each
  }

  function addHeader(given: BlockHeader): void {
    const header = headerOf(given)
    function refuse(reason: InvalidBlockError['reason'], problem: string): never {
      throw new InvalidBlockError(reason, `header ${header.number} is invalid: ${problem}`)
    }
    if (hashHeader(header) !== header.hash) refuse('hash', 'it was changed after it was mined.')
    if (known.has(header.hash)) return
    if (header.number === 0)
      refuse('foreign-genesis', "give the client its chain's `difficulty` or `consensus`.")
    const parent = known.get(header.parentHash)
    if (!parent)
      refuse(
        'unknown-parent',
        `add its parent ${show(header.parentHash)} first, or give the client its chain's \`difficulty\` or \`consensus\`.`,
      )
    if (header.number !== parent.header.number + 1)
      refuse('broken-link', 'its number is out of turn.')
    if (header.timestamp < parent.header.timestamp)
      refuse('timestamp', 'it is older than its parent.')
    // The work or the slot. A consensus is given blocks, though it reads only their headers.
    const asBlock = (each: Known): Block => ({ ...each.header, actions: [] })
    consensus.verify(header, {
      parent: asBlock(parent),
      getAncestor: (number) => asBlock(ancestorOf(parent, number)),
    })

    const added = { header, parent, work: parent.work + consensus.work(header) }
    known.set(header.hash, added)
    if (added.work <= head().work) return
    const joining: Known[] = []
    for (let each: Known = added; !isWinning(each); each = each.parent as Known) joining.push(each)
    branch.length = header.number + 1 - joining.length
    for (const each of joining.reverse()) branch.push(each)
  }

  return {
    addHeader,
    getHead: () => head().header,
    confirmations(blockHash, transaction, proof) {
      if (typeof blockHash !== 'string')
        throw new UsageError(`give confirmations a block's hash, not ${show(blockHash)}.`)
      const block = known.get(blockHash)
      const isProven = block && isWinning(block) && verifyProof(block.header, transaction, proof)
      return isProven ? branch.length - block.header.number : 0
    },
  }
}

function headerOf(block: BlockHeader): BlockHeader {
  const { actions: _, ...header } = { ...block } as Block
  return Object.freeze(header)
}
