import { nearest } from '../../core/nearest.js'
import { oneLine } from '../../core/text.js'
import type { NamedReducers } from '../../core/types.js'
import { handlersOf } from '../../store/surface.js'

const MAX_SHOWN = 5
const MAX_TYPOS = 2
const OPTIONS: Record<string, string> = {
  'ethereum/transaction': 'transactions',
  'ethereum/call': 'calls',
}

/** Such a handler gives empty tables and a healthy status. If the source `mayHaveMore`, only a near miss is told. */
export function warnOfDeadHandlers(
  reducers: NamedReducers,
  types: readonly string[],
  mayHaveMore: boolean,
): void {
  const lines = reducers.flatMap(([name, reducer]) =>
    [...(handlersOf(reducer)?.on.keys() ?? [])].flatMap((type) => {
      if (types.includes(type)) return []
      const near = nearest(type, types, eventOf)
      if (mayHaveMore && !(near && near.typos <= MAX_TYPOS)) return []
      const advice = Object.hasOwn(OPTIONS, type)
        ? `Give rpcSource \`${OPTIONS[type]}: true\`.`
        : near
          ? `The nearest type is "${near.name}".`
          : 'Give rpcSource its `contracts`.'
      return oneLine(`  "${type}" of reducer "${name}". ${advice}`)
    }),
  )
  if (lines.length === 0) return
  const rest = lines.length > MAX_SHOWN ? [`  and ${lines.length - MAX_SHOWN} more.`] : []
  const unless = mayHaveMore ? 'unless you add actions' : 'as the source has no action'
  const heading = `chainfold: these handlers can never run, ${unless} of their type:`
  console.warn([heading, ...lines.slice(0, MAX_SHOWN), ...rest].join('\n'))
}

/** Without the contract's name, and an overloaded event's layout. */
const eventOf = (type: string): string => type.replace(/^[^:]*:|\(.*/g, '').toLowerCase()
