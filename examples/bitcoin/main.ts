import { createStore, eventEmitterMiddleware, type StoreEvents } from 'chainfold'
import mitt from 'mitt'
import { headers } from './reducer.js'
import { FIRST_HEIGHT, replayBitcoin } from './source.js'

const source = replayBitcoin(process.argv[2] ?? '../shared/data/bitcoin-headers')
const events = mitt<StoreEvents>()
const store = createStore({
  source,
  reducers: { headers },
  middleware: [eventEmitterMiddleware(events)],
  fromBlock: FIRST_HEIGHT,
  finality: 6,
})

events.on('blockReverted', ({ block }) =>
  console.log(`reorg at ${block.number}: ${block.hash} is stale`),
)

while (source.advance()) await store.sync()

const { heights, backInTime } = store.getState().headers
console.log(
  `head ${store.getHead()?.number}: ${heights.size} blocks, ${backInTime} dated before their parent`,
)
