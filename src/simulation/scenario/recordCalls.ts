import {
  type Block,
  type Chain,
  internalsOfChain,
  type MineOptions,
  wrapChain,
} from '../../chain/surface.js'
import { CALL } from '../../core/batch.js'
import { UsageError } from '../../core/errors.js'
import type { Action, Transaction } from '../../core/types.js'
import { type Script, toTagged } from './script.js'
import type { ScenarioAction, ScenarioStep } from './types.js'
import type { Outcome } from './watchCall.js'

/** Steps are written last, when it is known which names they need. */
export type Write = (script: Script, outcome: Outcome) => ScenarioStep

type Recorder = <Result>(chain: Chain, call: () => Result, write: Write) => Result

/** The same chain, but the calls that change it are recorded. */
export function recordCalls(chain: Chain, node: string | undefined, recorder: Recorder): Chain {
  const record = <Result>(call: () => Result, write: Write): Result => recorder(chain, call, write)
  /** Blocks from `mineBlock`, which become `mine` steps when they are added. */
  const solved = new Map<string, Write>()

  function writeMine(hadHash: readonly boolean[] | undefined, options?: MineOptions): Write {
    const { parent, miner, timestamp } = options ?? {}
    return (script, { blocks }) => {
      const block = blocks.at(-1) as Block
      // A replay has no provider to run wallets' transactions, so it is told what they did.
      const hasCalls = block.actions.some(({ type }) => type === CALL)
      const flags = hadHash ?? (hasCalls ? hashFlags(block.actions) : undefined)
      const list = flags && script.writeActions(block.actions, flags)
      const names = { as: script.nameBlock(block), parent: parent && script.referTo(parent) }
      return { do: 'mine', node, ...names, miner, timestamp, actions: list }
    }
  }

  return wrapChain(chain, {
    mine: (actions, options) =>
      record(() => chain.mine(actions, options), writeMine(actions && hashFlags(actions), options)),

    async mineBlock(actions, options) {
      const hadHash = hashFlags(actions)
      const block = await chain.mineBlock(actions, options)
      // The head and the mempool may move before it is added, so its step spells everything out.
      const { parentHash: parent, miner, timestamp } = block
      const flags = actions ? hadHash : hashFlags(block.actions)
      const write = writeMine(flags, { parent, miner, timestamp })
      solved.set(block.hash, (script) => write(script, { blocks: [block], transactions: [] }))
      return block
    },

    addBlock(input) {
      const hash = input?.hash
      const isKnown = typeof hash === 'string' && chain.getBlock(hash) !== undefined
      if (isKnown) return chain.addBlock(input)
      const write: Write = (script) => {
        const block = chain.getBlock(hash) as Block
        const as = script.referTo(hash) === hash ? script.nameBlock(block) : undefined
        return { do: 'addBlock', node, as, block: toTagged(block) }
      }
      record(() => chain.addBlock(input), solved.get(hash) ?? write)
    },

    submit(action) {
      const hadHash = hashFlags([action])
      const write: Write = (script, { transactions }) => {
        const [written] = script.writeActions(transactions, hadHash)
        return { do: 'submit', node, action: written as ScenarioAction }
      }
      return record(() => chain.submit(action), write)
    },

    reorg(options) {
      const { depth, blocks: lists, miner } = options ?? {}
      const timestamps = Array.isArray(options?.timestamps) ? [...options.timestamps] : undefined
      const hadHash = Array.isArray(lists) ? lists.map(hashFlags) : undefined
      const write: Write = (script, { blocks }) => {
        const written = hadHash?.map((flags, index) =>
          script.writeActions(blocks[index]?.actions as Transaction[], flags),
        )
        return {
          do: 'reorg',
          node,
          depth,
          as: blocks.map(script.nameBlock),
          blocks: written,
          timestamps,
          miner,
        }
      }
      return record(() => chain.reorg(options), write)
    },

    drop(hash) {
      if (internalsOfChain(chain).mempool.get(hash)?.hash !== hash) return chain.drop(hash)
      const write: Write = (script) => ({
        do: 'drop',
        node,
        transaction: script.referToTransaction(hash),
      })
      return record(() => chain.drop(hash), write)
    },

    setHead(hash) {
      const write: Write = (script) => ({ do: 'setHead', node, block: script.referTo(hash) })
      return record(() => chain.setHead(hash), write)
    },

    replaceChain() {
      throw new UsageError('a scenario has no step for replaceChain. Call addBlock for each block.')
    },
  })
}

const hashFlags = (actions?: readonly Action[]): boolean[] =>
  Array.isArray(actions) ? actions.map((action) => action?.hash !== undefined) : []
