import { createStore, eventEmitterMiddleware, type StoreEvents } from 'chainfold'
import mitt from 'mitt'
import { tokens } from './reducer.js'
import { replayPolygon } from './source.js'

const source = replayPolygon(process.argv[2] ?? '../shared/data/polygon-reorgs')
const events = mitt<StoreEvents>()
const store = createStore({
  source,
  reducers: { tokens },
  middleware: [eventEmitterMiddleware(events)],
  fromBlock: 13_522_908,
})

events.on('reorg', ({ reverted }) => {
  const undone = reverted.flatMap((block) => block.actions).length
  console.log(
    `reorg at ${reverted.at(-1)?.number}: depth ${reverted.length}, ${undone} transfers undone`,
  )
})

while (source.advance()) await store.sync()

const { transfers, balances } = store.getState().tokens
console.log(`head ${store.getHead()?.number}: ${transfers} transfers of ${balances.size} tokens`)
