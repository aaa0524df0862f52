import { check, checkOptions, describe, isPlainObject } from './checks.js'
import { UsageError } from './errors.js'
import { isSalt } from './hex.js'
import type { Action, Sender, SourceBlock } from './types.js'

/** Its payload is the list of its members. */
export const BATCH = 'chainfold/batch'

/** A wallet's transaction. Its payload is a `CallOutcome`, and the `request` that the wallet made. */
export const CALL = 'chainfold/call'

/** What a wallet's transaction does in its block. In another block it may do something else. */
export interface CallOutcome {
  /** Its members. One that reverted has none. */
  readonly actions: readonly Action[]
  readonly revertReason?: string
}

export const hasMembers = ({ type }: Pick<Action, 'type'>): boolean =>
  type === BATCH || type === CALL

/**
 * Makes one transaction of several actions. It is mined, orphaned, replaced and refused as a whole.
 *
 * @example
 * chain.mine([batch([Sync(reserves), Swap(amounts)], { from: 'alice', nonce: 0 })])
 */
export function batch(actions: readonly Action[], options: Sender = {}): Action<readonly Action[]> {
  check(Array.isArray(actions), "batch's actions", 'an array like [{ type, payload }]', actions)
  checkOptions('batch', options, ['from', 'nonce'])
  const sender: Record<string, unknown> = {}

  function takeSender({ from, nonce }: Sender): void {
    for (const [field, value] of Object.entries({ from, nonce })) {
      if (value === undefined) continue
      sender[field] ??= value
      if (spelling(sender[field]) === spelling(value)) continue
      throw new UsageError(
        `a batch has one \`${field}\`, but got ${describe(sender[field])} and ${describe(value)}. ` +
          'Give it to the batch alone.',
      )
    }
  }

  takeSender(options)
  const payload = Array.from(actions).flatMap((action: unknown) => {
    check(isPlainObject(action), 'each action of a batch', 'like { type, payload }', action)
    const { from, nonce, ...member } = action as unknown as Action
    takeSender({ from, nonce })
    return member.type === BATCH && !member.hash ? (member.payload as Action[]) : member
  })
  return { type: BATCH, payload, ...sender }
}

/** An address is the same in any case. */
const spelling = (value: unknown): unknown =>
  typeof value === 'string' && value.startsWith('0x') ? value.toLowerCase() : value

/** The actions that a transaction stands for, each with its `hash`, `from` and `nonce`. */
export function membersOf(transaction: Action): readonly Action[] {
  if (!hasMembers(transaction)) return [transaction]
  const { type, payload, ...shared } = transaction
  const members = type === BATCH ? (payload as Action[]) : (payload as CallOutcome).actions
  return members.map((member) => frozenLike(transaction, { ...member, ...shared }))
}

/**
 * The actions of a block in the order that reducers see them, with each batch's members in its place.
 *
 * @example
 * chain.subscribe(({ applied }) => applied.flatMap(actionsOf).forEach(handle))
 */
export const actionsOf = ({ actions }: Pick<SourceBlock, 'actions'>): readonly Action[] =>
  actions.some(hasMembers) ? actions.flatMap(membersOf) : actions

/**
 * A node numbers its logs, and a chain's transactions have no room for that, so their store does it.
 * A chain's blocks may come through any source, as copies too. All that they bring along is their salt.
 */
export const leavesOutLogIndex = (block: SourceBlock & { salt?: unknown }): boolean =>
  isSalt(block.salt) && !block.actions.some((action) => 'logIndex' in action)

/** An action of a chain, as a reducer gets it: with its place in the block, as a node gives a log. */
export const withLogIndex = (action: Action, logIndex: number): Action =>
  frozenLike(action, { ...action, logIndex })

/** A frozen action is taken to be frozen throughout, so the copy of one that is not must not be. */
const frozenLike = <Copy>(original: Action, copy: Copy): Copy =>
  Object.isFrozen(original) ? Object.freeze(copy) : copy

/** Why a wallet's transaction failed in its block. Any other that is in a block has succeeded. */
export const revertReasonOf = ({ type, payload }: Action): string | undefined =>
  type === CALL ? (payload as CallOutcome).revertReason : undefined
