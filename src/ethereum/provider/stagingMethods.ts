import { type Block, type Chain, findShapeProblem, type MineOptions } from '../../chain/surface.js'
import { BATCH, CALL } from '../../core/batch.js'
import { checkOptions, isPlainObject } from '../../core/checks.js'
import { messageOf } from '../../core/errors.js'
import type { Action, HeadChange, Transaction } from '../../core/types.js'
import { fitPayload } from '../abi/fitPayload.js'
import { CODES, RpcError } from '../errors.js'
import { isQuantity, isWord, lower, toQuantity } from '../hex.js'
import { MAX_BLOCKS_AT_ONCE } from './devMethods.js'
import type { EventIndex } from './eventIndex.js'
import { countParam, hashParam, needParam } from './params.js'
import type { Methods } from './types.js'

/** The chain's own calls, for a test in any language. */
export function stagingMethods(
  chain: Chain,
  emitterOf: EventIndex,
  submit: (action: Action) => string,
  hasFunctions: boolean,
): Methods {
  function readAction(param: unknown): Action {
    const isAction =
      isPlainObject(param) &&
      typeof param.type === 'string' &&
      param.type !== CALL &&
      typeof (param.address ?? '') === 'string'
    needParam(
      isAction,
      'an action',
      'an object like { "type": "Transfer", "payload": {} }, or a hash',
      param,
    )
    const action = param as unknown as Action
    if (action.type === BATCH) {
      const problem = findShapeProblem(action)
      if (problem) throw new RpcError(CODES.invalidParams, problem)
      return { ...action, payload: (action.payload as unknown[]).map(readAction) }
    }
    try {
      const emitter = emitterOf(action)
      if (!emitter) return action
      const payload = fitPayload(emitter.event, action.payload, { isJson: true })
      // Functions read what the chain's contract made of it, so it gets its log's address. Without
      // them it stays as it came, as its hash depends on that.
      return { ...action, payload, ...(hasFunctions && { address: emitter.address }) }
    } catch (error) {
      throw new RpcError(CODES.invalidParams, `${action.type}: ${messageOf(error)}`)
    }
  }

  /** Reads lists of actions. A hash stands for a transaction that the chain has had, so that it can move. */
  function createActionReader(): (list: unknown) => Action[] {
    let known: Map<string, Transaction> | undefined
    function findTransaction(hash: string): Transaction {
      const all = (): Transaction[] =>
        [...chain.getBlocks(), ...chain.getOrphans()]
          .flatMap((block) => block.actions)
          .concat(chain.getPending())
      known ??= new Map(all().map((transaction) => [transaction.hash, transaction]))
      const transaction = known.get(lower(hash))
      needParam(
        transaction !== undefined,
        'a hash among actions',
        'that of a transaction that the chain has',
        hash,
      )
      return transaction
    }
    return (list) => {
      needParam(Array.isArray(list), 'the actions of a block', 'an array', list)
      return list.map((param) => (isWord(param) ? findTransaction(param) : readAction(param)))
    }
  }

  const summaryOf = ({ number, hash, actions }: Block): object => ({
    number: toQuantity(number),
    hash,
    transactions: actions.map((action) => action.hash),
  })
  const changeOf = ({ reverted, applied }: HeadChange<Block>): object => ({
    reverted: reverted.map(summaryOf),
    applied: applied.map(summaryOf),
  })

  return {
    chainfold_submit: ([action]) => submit(createActionReader()([action])[0] as Action),
    chainfold_mine([actions, options]) {
      const list =
        actions === undefined || actions === null ? undefined : createActionReader()(actions)
      const given = (options ?? {}) as MineOptions
      const timestamp = secondsOf(given.timestamp)
      return summaryOf(chain.mine(list, isPlainObject(given) ? { ...given, timestamp } : given))
    },
    chainfold_reorg([options]) {
      checkOptions('chainfold_reorg', options, ['depth', 'blocks', 'timestamps'])
      const { depth, blocks, timestamps } = options as Record<string, unknown>
      const isList =
        blocks === undefined || (Array.isArray(blocks) && blocks.length <= MAX_BLOCKS_AT_ONCE)
      needParam(isList, 'blocks', `an array of at most ${MAX_BLOCKS_AT_ONCE} arrays`, blocks)
      return changeOf(
        chain.reorg({
          depth: countParam('depth', depth),
          blocks: (blocks as unknown[] | undefined)?.map(createActionReader()),
          timestamps: (Array.isArray(timestamps)
            ? timestamps.map(secondsOf)
            : timestamps) as number[],
        }),
      )
    },
    chainfold_setHead: ([hash]) => changeOf(chain.setHead(hashParam(hash))),
  }
}

/** The chain checks what is not hex. */
const secondsOf = <T>(value: T): T | number => (isQuantity(value) ? Number(value) : value)
