import { actionsOf } from '../../core/batch.js'
import { check, checkOptions, isCount, isFunction, isPlainObject } from '../../core/checks.js'
import { eachInTurn } from '../../core/errors.js'
import type { Action, SourceBlock } from '../../core/types.js'
import { Cancellation } from '../../core/waiting.js'
import { createReader, readPastBlocks } from '../../remote/surface.js'
import { internalsOf, type Store } from '../../store/surface.js'
import { createObservable, type Feed, type Observable, reportFrom } from '../../views/surface.js'
import { type Filter, matches } from '../matches.js'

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
    feedActions(store, feed as Feed<ActionEvent>, isWanted, fromBlock),
  )
}

function feedActions(
  store: Store,
  feed: Feed<ActionEvent>,
  isWanted: (action: Action) => boolean,
  fromBlock: number | undefined,
): void {
  const internals = internalsOf(store)
  const { undoWindow, settings, status } = internals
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
    eachInTurn(type === 'reverted' ? actions.reverse() : actions, (action) =>
      feed.next({ type, action: action as ActionEvent['action'], block }),
    )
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
    try {
      // A subscriber that mines adds to the queue.
      eachInTurn(queue, (event) => emit(...event))
    } finally {
      queue.length = 0
      isBusy = false
    }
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
  const first = Math.max(lowest, undoWindow.getFirstHeight())
  const last = undoWindow.getFinalBlock()?.number ?? -1
  const emitPast = (block: SourceBlock): void => reportFrom(internals, () => emit('applied', block))
  function goOn(): void {
    isBusy = false
    if (!feed.isEnded()) reportFrom(internals, drain)
  }
  if (isChain || first > last) {
    for (let number = first; number <= last && !feed.isEnded(); number++)
      emitPast(source.getBlock(number) as SourceBlock)
    goOn()
  } else if (!status.isClosed()) {
    const cancellation = new Cancellation()
    feed.onEnd(cancellation.cancel)
    const reader = createReader(source, retry, cancellation)
    readPastBlocks(reader, [first, last], !!source.getRange, emitPast).then(goOn, feed.fail)
  }
}
