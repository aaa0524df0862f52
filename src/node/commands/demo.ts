import { styleText } from 'node:util'
import mitt from 'mitt'
import { type Block, createChain } from '../../chain/surface.js'
import type { Action, SourceBlock } from '../../core/types.js'
import { eventEmitterMiddleware, type StoreEvents } from '../../middleware/surface.js'
import { drawTree } from '../../simulation/surface.js'
import { type Patch, table } from '../../state/surface.js'
import { createStore, defineReducer } from '../../store/surface.js'
import { invertPatches } from '../../views/surface.js'
import type { Command } from '../commandLine/command.js'

type Transfer = { from: string; to: string; value: bigint }

const pay = (from: string, to: string, value: bigint): Action<Transfer> => ({
  type: 'Transfer',
  payload: { from, to, value },
})

export const demo: Command = {
  summary: 'Mine a fork, and watch a store undo it patch by patch',
  arguments: [],
  flags: {},
  run: runDemo,
}

function runDemo(): void {
  const token = defineReducer.withActions<{ Transfer: Transfer }>()({
    initialState: { balances: table<string, bigint>([['alice', 100n]]) },
    on: {
      Transfer({ balances }, { payload: { from, to, value } }, { because }) {
        because(`paid ${to}`, () => balances.set(from, (balances.get(from) ?? 0n) - value))
        because(`paid by ${from}`, () => balances.set(to, (balances.get(to) ?? 0n) + value))
      },
    },
  })
  const events = mitt<StoreEvents>()
  const chain = createChain({ difficulty: 12 })
  const store = createStore({
    source: chain,
    reducers: { token },
    middleware: [eventEmitterMiddleware(events)],
  })
  const mine = (actions: Action[], parent?: Block): Block =>
    printMined(chain.mine(actions, { parent: parent?.hash }))

  heading('1. Mine three blocks. Each hash needs 12 leading zero bits.')
  const fork = mine([pay('alice', 'bob', 10n)])
  mine([pay('alice', 'bob', 30n)])
  mine([pay('bob', 'dave', 25n)])
  const before = store.getState().token.balances

  heading('2. A rival miner builds on block 1. A tie is not enough, but its third block wins.')
  const reorgLines: string[] = []
  events.on('blockReverted', ({ block, patches }) => {
    reorgLines.push(
      paint('red', `revert ${label(block)}`),
      ...invertPatches(patches).map(showPatch),
    )
  })
  events.on('blockApplied', ({ block, patches }) => {
    reorgLines.push(paint('green', `apply  ${label(block)}`), ...patches.map(showPatch))
  })
  let rival = fork
  for (const actions of [[pay('alice', 'carol', 50n)], [], [pay('carol', 'bob', 5n)]]) {
    rival = mine(actions, rival)
  }

  print(`\n${drawTree(chain, { label })}`)

  heading('3. The store follows in one commit. The reducer has no undo code.')
  reorgLines.forEach(print)

  heading('4. Balances')
  const after = store.getState().token.balances
  const printColumns = (name: string, ...cells: unknown[]): void =>
    print(name.padEnd(6) + cells.map((cell) => String(cell ?? '-').padStart(8)).join(''))
  printColumns('', 'before', 'after')
  for (const name of [...new Set([...before.keys(), ...after.keys()])].sort()) {
    printColumns(name, before.get(name), after.get(name))
  }
  print(`\nThe ${chain.getPending().length} orphaned transfers are back in the mempool.`)
}

function printMined(block: Block): Block {
  const transfers = block.actions.map(({ payload }) => {
    const { from, to, value } = payload as Transfer
    return `${from} pays ${to} ${value}`
  })
  print(
    `${label(block)}  nonce ${String(block.nonce).padEnd(6)} ${transfers.join(', ') || 'empty'}`,
  )
  return block
}

function showPatch({ op, path, oldValue = '-', value = '-', reason }: Patch): string {
  const change = `${String(oldValue).padStart(3)} → ${String(value).padEnd(3)}`
  return `  ${op.padEnd(8)}${path.join('.').padEnd(21)} ${change}  ${paint('dim', `(${reason})`)}`
}

const label = ({ number, hash }: SourceBlock): string => `#${number} ${hash.slice(0, 9)}`

const paint = (style: 'red' | 'green' | 'dim' | 'bold', text: string): string =>
  process.stdout.isTTY && !process.env.NO_COLOR ? styleText(style, text) : text

const heading = (text: string): void => console.log(`\n${paint('bold', text)}`)

const print = (text: string): void => console.log(text.replace(/^(?=.)/gm, '   '))
