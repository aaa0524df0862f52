import { actionsOf } from '../../core/batch.js'
import { check, checkOptions, isCount, isFunction, isPlainObject } from '../../core/checks.js'
import { throwAll } from '../../core/errors.js'
import type { Action, SourceBlock } from '../../core/types.js'
import {
  createCancellation,
  createChainReader,
  createRetryingReader,
  type Internals,
  internalsOf,
  runAsync,
  runNow,
  type Store,
  type Task,
} from '../../store/surface.js'
import { createObservable, type Feed, type Observable, reportFrom } from '../../views/surface.js'
import { type Filter, matches } from '../matches.js'
import { readPastBlocks } from './pastBlocks.js'

/** An action whose block was applied or reverted. */
export interface ActionEvent<Payload = unknown> {
  /** `reverted` takes back an action that was emitted before. */
  readonly type: 'applied' | 'reverted'
  readonly action: Action<Payload> & { readonly payload: Payload }
  readonly block: SourceBlock
}

/** The options of `observeActions`. */
export interface ObserveActionsOptions<Payload = unknown> {
  /** The fields that the payload must have, or a function of it. */
  filter?: Filter<Payload>
  /** Start with the past actions from this block on. Default: only those to come. */
  fromBlock?: number
}

/**
 * The actions of one type as their blocks are applied, and again, newest first, when they are reverted.
 *
 * @example
 * observeActions<Transfer>(store, 'Transfer', { filter: { to: 'bob' }, fromBlock: 0 }).subscribe(show)
 */
export function observeActions<Payload = unknown>(
  store: Store,
  type: string,
  options: ObserveActionsOptions<Payload> = {},
): Observable<ActionEvent<Payload>> {
  const internals = internalsOf(store)
  check(typeof type === 'string' && type !== '', 'type', 'an action type', type)
  checkOptions('observeActions', options, ['filter', 'fromBlock'])
  const { filter, fromBlock } = options
  const isFilter = filter === undefined || isFunction(filter) || isPlainObject(filter)
  check(isFilter, 'filter', "a function, or an object like { to: 'bob' }", filter)
  check(fromBlock === undefined || isCount(fromBlock), 'fromBlock', 'a block number', fromBlock)
  const isWanted = (action: Action): boolean =>
    action.type === type && matches(action.payload, filter)

  return createObservable(internals, (feed) =>
    feedActions(internals, feed as Feed<ActionEvent>, isWanted, fromBlock),
  )
}

function feedActions(
  internals: Internals,
  feed: Feed<ActionEvent>,
  isWanted: (action: Action) => boolean,
  fromBlock: number | undefined,
): void {
  const { store, undoWindow, settings } = internals
  const queue: [ActionEvent['type'], SourceBlock][] = []
  /** The actions of blocks below this were never emitted, and so are never taken back. */
  let lowest = fromBlock ?? Infinity
  let isBusy = true

  function emit(type: ActionEvent['type'], block: SourceBlock): void {
    let actions: Action[]
    try {
      actions = actionsOf(block).filter(isWanted)
    } catch (error) {
      feed.fail(error)
      return
    }
    const errors: unknown[] = []
    for (const action of type === 'reverted' ? actions.reverse() : actions) {
      try {
        feed.next({ type, action: action as ActionEvent['action'], block })
      } catch (error) {
        errors.push(error)
      }
    }
    throwAll(errors)
  }

  function enqueue(type: ActionEvent['type'], steps: readonly { block: SourceBlock }[]): void {
    for (const { block } of steps) {
      if (fromBlock === undefined && type === 'applied') lowest = Math.min(lowest, block.number)
      if (block.number >= lowest) queue.push([type, block])
    }
  }

  function drain(): void {
    if (isBusy) return
    isBusy = true
    const errors: unknown[] = []
    // This loop also reaches what a subscriber adds by mining.
    for (const [type, block] of queue) {
      try {
        emit(type, block)
      } catch (error) {
        errors.push(error)
      }
    }
    queue.length = 0
    isBusy = false
    throwAll(errors)
  }

  if (fromBlock !== undefined) enqueue('applied', undoWindow.steps)
  feed.watch({
    onCommit({ reverted, applied }) {
      enqueue('reverted', reverted)
      enqueue('applied', applied)
    },
  })
  feed.onEnd(store.subscribe(drain))

  // Final blocks have left the store, so they come from the source. All else waits its turn.
  const { source, retry, isChain } = settings
  const span = [
    Math.max(lowest, settings.fromBlock),
    undoWindow.getFinalBlock()?.number ?? -1,
  ] as const
  const cancellation = createCancellation()
  feed.onEnd(cancellation.cancel)
  function* catchUp(): Task<void> {
    const reader = isChain
      ? createChainReader(source)
      : createRetryingReader(source, retry, cancellation)
    try {
      yield* readPastBlocks(reader, span, source.getRange !== undefined, (block) =>
        reportFrom(internals, () => emit('applied', block)),
      )
    } catch (error) {
      feed.fail(error)
    }
    isBusy = false
    reportFrom(internals, drain)
  }
  if (isChain || span[0] > span[1]) runNow(catchUp(), feed.isEnded)
  else if (store.getStatus().phase !== 'closed') void runAsync(catchUp(), cancellation)
}
