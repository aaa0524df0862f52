// Which edits `chainfold index` takes for a change to the reducers' code.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startCommand } from '../helpers/command.js'
import { scratchFolder } from '../helpers/storage.js'

const FILES = {
  'fees.ts': `
    const RATE: bigint = 3n
    export const feeOf = (value: bigint) => value / RATE
    export const unrelated = 'one'`,
  'limits.json': '{ "most": 5, "title": "one" }',
  'config.ts': `
    import { createChain, defineReducer, table, upgradeReducer } from 'chainfold'
    import { combineReducers } from 'redux'
    import { feeOf } from './fees'
    import limits from './limits.json'

    const startedAt = Date.now()
    const adding = (step: number) => (state) => (state.count += step)
    const sum = (state = 0, { type }) => (type === 'Add' ? state + 1 : state)
    const put = (value, state) => (state.value = value)
    const reducers = {
      helper: defineReducer({ initialState: {}, on: { Pay: (state) => (state.fee = feeOf(9n)) } }),
      json: defineReducer({ initialState: {}, on: { Pay: (state) => (state.most = \`//\${limits.most}\`) } }),
      factory: defineReducer({ initialState: { count: 0 }, on: { Add: adding(1) } }),
      block: defineReducer({ initialState: {}, onBlock: (state, { block }) => (state.at = block.number) }),
      initial: defineReducer({ initialState: { rows: table([['alice', 100n]]) } }),
      combined: combineReducers({ sum }),
      bound: defineReducer({ initialState: {}, on: { Add: put.bind(null, 70) } }),
      nested: defineReducer({ initialState: {}, on: { Pay: (state) => (state.link = \`(\${state.id ? \`https://old.example/\${state.id}\` : ''})\`) } }),
      spaced: defineReducer({ initialState: {}, on: { Pay: (state) => (state.text = \`(\${state.id ? \`a b\` : ''})\`) } }),
      pattern: defineReducer({ initialState: {}, on: { Pay: (state) => (state.isPath = /[//] x/.test(state.id)) } }),
      later: defineReducer({ initialState: {}, on: { Pay(state) { state.paid = true /* one */ } } }),
    }
    export default { source: createChain(), reducers, onError: () => console.log(startedAt, 'one') }`,
}

async function changedBy(edit) {
  const folder = scratchFolder('test', '.generated-')
  async function run(spell) {
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), spell(text))
    const indexer = startCommand(['index', join(folder, 'config.ts')])
    const { warning = '' } = await (await fetch(`${await indexer.url}/status`)).json()
    indexer.child.kill('SIGINT')
    await indexer.ended
    return warning
  }
  expect(await run((text) => text)).toBe('')
  const warning = await run(edit)
  return warning && [...warning.matchAll(/reducer "(\w+)"/g)].map(([, name]) => name)
}

test('a constant, a helper, an argument or an initial row counts, for its reducer alone', async () => {
  const edit = (text) =>
    text
      .replace('3n', '4n')
      .replace('"most": 5', '"most": 6')
      .replace('adding(1)', 'adding(2)')
      .replace('block.number', 'block.hash')
      .replace('100n', '101n')
      .replace('null, 70', 'null, 71')
      .replace('old.example', 'new.example')
      .replace('`a b`', '`a  b`')
      .replace('] x/', '] y/')
      .replace('state + 1', 'state + 2')
  expect(await changedBy(edit)).toEqual([
    'helper',
    'json',
    'factory',
    'block',
    'initial',
    'combined',
    'bound',
    'nested',
    'spaced',
    'pattern',
  ])
})

test('comments, layout, other code, and an upgrade that has not begun do not count', async () => {
  const edit = (text) =>
    text
      .replaceAll(/\bone\b/g, 'two')
      .replaceAll('\n', '\r\n\r\n')
      .replace('state.paid = true', 'state.paid =\n true;')
      .replace(
        'export default',
        'reducers.later = upgradeReducer(reducers.later, { fromBlock: 9, to: reducers.factory })\nexport default',
      )
  expect(await changedBy(edit)).toBe('')
})
