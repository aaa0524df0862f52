import { oneLine } from '../../core/text.js'
import { handlersOf } from '../../store/reducer/defineReducer.js'
import type { NamedReducers } from '../../store/reducer/foldBlock.js'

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
      const [nearest] = types
        .map((other) => ({ other, typos: distance(eventOf(type), eventOf(other)) }))
        .sort((a, b) => a.typos - b.typos)
      if (mayHaveMore && !(nearest && nearest.typos <= MAX_TYPOS)) return []
      const advice = Object.hasOwn(OPTIONS, type)
        ? `Give rpcSource \`${OPTIONS[type]}: true\`.`
        : nearest
          ? `The nearest type is "${nearest.other}".`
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

/** How many letters have to be added, dropped or changed. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (const [i, letter] of [...a].entries()) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      const [diagonal, above, left] = [row[j], row[j + 1], next[j]] as [number, number, number]
      next.push(Math.min(diagonal + Number(letter !== b[j]), above + 1, left + 1))
    }
    row = next
  }
  return row.at(-1) as number
}
