// Each build of immer has its own private names, and its `current` and `original` read them.
import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'

const PROGRAM = `
  import { createRequire } from 'node:module'
  import { createChain, createStore, defineReducer } from './dist/index.js'
  const [way, name] = process.argv.slice(1)
  const require = createRequire(import.meta.url)
  const toolkit = way === 'import' ? await import(name) : require(name)
  const adapter = toolkit.createEntityAdapter()
  const handlers = [
    (state) => (state.seen = toolkit.current(state.entities).a.n),
    (state) => (state.seen = toolkit.original(state.entities).a.n),
    (state) => (state.seen = toolkit.current(state.map).get('a')),
    (state) => (state.seen = toolkit.createNextState(state.ids, () => {}).length),
    (state) => (state.seen = adapter.upsertOne(state, { id: 'a', n: 1 }).entities.a.n),
  ]
  console.log(JSON.stringify(handlers.map((Run, index) => {
    const n = index === 4 ? 0 : 1
    const initialState = { ids: ['a'], entities: { a: { id: 'a', n } }, map: new Map([['a', 1]]) }
    const source = createChain()
    const store = createStore({ source, reducers: { app: defineReducer({ initialState, on: { Run } }) } })
    try {
      source.mine([{ type: 'Run' }])
      return store.getState().app.seen
    } catch (error) {
      return /NODE_ENV=production/.test(error.message) ? 'named' : error.message
    }
  })))`

const run = (NODE_ENV, ...args) =>
  JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM, ...args], {
      env: { NODE_ENV },
    }),
  )

test.each(['@reduxjs/toolkit', 'toolkit-2.5'])('%s gets the value, or a named error', (name) => {
  expect(run('production', 'import', name)).toEqual([1, 1, 1, 1, 1])
  expect(run('development', 'require', name)).toEqual([1, 1, 1, 1, 1])
  for (const result of run('production', 'require', name)) expect([1, 'named']).toContain(result)
})
