// An old version of a table keeps every later write alive, so nothing that lives long may hold one.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import {
  createChain,
  createStore,
  createTracker,
  defineReducer,
  effectsMiddleware,
  memoryStorage,
  observe,
  observeActions,
  observeStatus,
  openStore,
  submit,
  table,
} from 'chainfold'
import { createSchema, graphql } from 'chainfold/graphql'
import { parse, subscribe } from 'graphql'
import { expect, test } from 'vitest'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')
const turn = () => new Promise((resume) => setImmediate(resume))

const app = defineReducer({
  initialState: { rows: table([[0, { n: 0 }]]), tags: new Set(['a']) },
  on: { Bump: ({ rows, tags }) => tags.has('a') && rows.get(0).n++ },
})
const typeDefs = 'type Row @table(path: ["app", "rows"]) { id: Int! n: Int! }'

async function listenTo(store, field, isSlow = false) {
  const document = parse(`subscription { ${field} }`)
  const events = await subscribe({ schema: createSchema(store, { typeDefs }), document })
  await events.next()
  if (!isSlow)
    void (async () => {
      for await (const _ of events);
    })()
  return events
}

test.each([
  ['a subscription to the head', (store) => listenTo(store, 'head { number }')],
  ['a subscription to a row', (store) => listenTo(store, 'row(id: 0) { n }')],
  ['a subscription whose result stays the same', (store) => listenTo(store, 'row(id: 9) { n }')],
  ['a subscription that is not read', (store) => listenTo(store, 'row(id: 0) { n }', true)],
  [
    'a schema that has been queried',
    async (store) => {
      const schema = createSchema(store, { typeDefs })
      return [schema, await graphql({ schema, source: '{ row(id: 0) { n } }' })]
    },
  ],
  ['observe', (store) => observe(store, (state) => state.app.rows.size).subscribe(() => {})],
  ['observeActions', (store) => observeActions(store, 'Bump').subscribe(() => {})],
  ['observeStatus', (store) => observeStatus(store).subscribe(() => {})],
  ['an answer of why', (store) => store.why(['app'])],
  ['a tracker', (store) => [createTracker(store), store.dispatch(submit({ type: 'Bump' }))]],
])('%s lets go of old tables', async (_, hold) => {
  for (const open of [createStore, (given) => openStore({ ...given, storage: memoryStorage() })]) {
    const source = createChain({ difficulty: 0 })
    const middleware = [effectsMiddleware([{ name: 'none', type: 'Bump', run() {} }])]
    const store = await open({ source, reducers: { app }, middleware, finality: 2 })
    source.mine([{ type: 'Bump' }])
    const old = new WeakRef(store.getState().app.rows.version)
    const held = await hold(store)
    for (let block = 0; block < 10; block++) {
      source.mine([{ type: 'Bump' }])
      await turn()
    }
    collectGarbage()
    expect([old.deref(), held && 'held']).toEqual([undefined, 'held'])
    await store.close()
  }
})
