import { refuseAsync } from '../core/callReducer.js'
import { check, checkOptions, isCount, isFunction, isPlainObject } from '../core/checks.js'
import { UsageError } from '../core/errors.js'
import { type Action, type AnyReducer, BLOCK_ACTION } from '../core/types.js'
import { type AnyHandler, type HandlerContext, settle } from '../state/surface.js'
import {
  type DefinedReducer,
  type Handlers,
  handlersOf,
  reducerOf,
  type Stage,
} from '../store/surface.js'

/** When a reducer changes its handlers, and how its state is migrated. */
export interface Upgrade<Old, New, Payload = unknown> {
  /** The reducer that takes over. Its own `initialState` only gives the type of the new state. */
  to: DefinedReducer<New>
  /** The first block that it handles. */
  fromBlock?: number
  /** Or the type of the first action that it handles. */
  fromAction?: string
  /** With `fromAction`: only an action that passes this. */
  when?(action: Action<Payload> & { readonly payload: Payload }): boolean
  /** Changes a draft of the old state, or returns the new one. Default: the state stays as it is. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function with no `return` must fit too
  migrate?(state: NoInfer<Old & Partial<New>>): NoInfer<New> | void
}

type Versioned<State> = State & { version: number }
type Draft = Record<string, unknown>

/**
 * Makes a reducer that changes its handlers at a block or an action. The number of the version in
 * use, from 1, is `version` in its state, so a reorg undoes the switch like any other write.
 *
 * @example
 * const token = upgradeReducer(v1, { to: v2, fromBlock: 100, migrate: (old) => ({ ...old, fees: 0n }) })
 */
export function upgradeReducer<Old extends object, New extends object, Payload = unknown>(
  previous: DefinedReducer<Old>,
  // Only a state that already fits the new reducer can do without a migration.
  upgrade: Upgrade<Old, New, Payload> & NoInfer<Old extends New ? unknown : { migrate: unknown }>,
): DefinedReducer<Versioned<Old> | Versioned<New>> {
  const earlier = isFunction(previous) ? handlersOf(previous)?.stages : undefined
  const stages = [
    ...(earlier ?? [readStage('the reducer to upgrade', previous)]),
    readUpgrade(upgrade as unknown as Upgrade<Draft, Draft>),
  ]

  const handle: AnyHandler = (state, action, context) => {
    const { on, onBlock } = advance(stages, state as Draft, action, context)
    const handler = action === BLOCK_ACTION ? onBlock : on.get(action.type)
    return handler?.(state, action, context)
  }
  const types = stages.flatMap(({ handlers, fromAction }) => [
    ...handlers.on.keys(),
    ...(fromAction === undefined ? [] : [fromAction]),
  ])
  const handlers: Handlers = {
    on: new Map(types.map((type) => [type, handle])),
    onBlock: handle,
    // A switch in a block that a range skips happens in the next one, before any action.
    needsEveryBlock: stages.some((stage) => stage.handlers.needsEveryBlock),
    stages,
  }
  return reducerOf(handlers, { ...initialStateOf(previous), version: 1 }) as never
}

/** Runs the migrations that are due, in order, and gives the handlers to use. */
function advance(
  stages: readonly Stage[],
  state: Draft,
  action: Action,
  { block, because }: HandlerContext,
): Handlers {
  const hasBegun = ({ fromBlock, fromAction, when }: Stage): boolean =>
    fromBlock === undefined
      ? action.type === fromAction && (when?.(action) ?? true)
      : block.number >= fromBlock

  // A state that was given to the reducer from outside a store may have no version.
  const current = (state.version as number | undefined) ?? 1
  let due = stages.length
  while (due > current && !hasBegun(stages[due - 1] as Stage)) due--

  for (let version = current + 1; version <= due; version++) {
    because(`migration to version ${version}`, () => {
      migrateWith(stages[version - 1] as Stage, state)
      state.version = version
    })
  }
  return (stages[due - 1] as Stage).handlers
}

function migrateWith({ migrate }: Stage, state: Draft): void {
  const before = settle(state)
  const returned = refuseAsync(migrate?.(state), 'migrate')
  if (!isPlainObject(returned) || returned === state) return
  if (settle(state, before) !== before) {
    throw new UsageError(
      '`migrate` both changed the state and returned an object. Do one or the other. An arrow ' +
        'function that assigns needs braces.',
    )
  }
  const fields = { ...returned }
  for (const key of Object.keys(state)) if (!Object.hasOwn(fields, key)) delete state[key]
  Object.assign(state, fields)
}

function readUpgrade(upgrade: Upgrade<Draft, Draft>): Stage {
  checkOptions('upgradeReducer', upgrade, ['to', 'fromBlock', 'fromAction', 'when', 'migrate'])
  const { to, ...rest } = upgrade
  const { fromBlock, fromAction, when, migrate } = rest
  if ((fromBlock === undefined) === (fromAction === undefined) || (when && !fromAction))
    throw new UsageError('give an upgrade either `fromBlock`, or `fromAction` and any `when`.')
  check(fromBlock === undefined || isCount(fromBlock), 'fromBlock', 'a block number', fromBlock)
  const isType = fromAction === undefined || (typeof fromAction === 'string' && fromAction !== '')
  check(isType, 'fromAction', 'an action type', fromAction)
  for (const [name, given] of Object.entries({ when, migrate }))
    check(given === undefined || isFunction(given), name, 'a function', given)
  return { ...rest, ...readStage('`to`', to) }
}

function readStage(name: string, reducer: AnyReducer): Stage {
  const handlers = isFunction(reducer) ? handlersOf(reducer) : undefined
  check(handlers !== undefined, name, 'a reducer that defineReducer made', reducer)
  const state = initialStateOf(reducer)
  if (!isPlainObject(state) || 'version' in state) {
    throw new UsageError(
      `the state of ${name} must be an object without a \`version\`, because the number of the ` +
        'version goes there. Rename that field, or wrap the state in an object.',
    )
  }
  return { handlers, initialState: state }
}

const initialStateOf = (reducer: AnyReducer): object =>
  (reducer as DefinedReducer<object>)(undefined, { type: 'chainfold/init' })
