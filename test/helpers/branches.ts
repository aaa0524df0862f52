import { createStore, defineReducer, eventEmitterMiddleware } from 'chainfold'
import mitt from 'mitt'

/** Lists every note, so its state spells out the branch that was folded. */
export const notes = defineReducer({
  initialState: { seen: [] },
  on: { Note: (state, { payload }) => state.seen.push(payload) },
})

export const note = (payload) => ({ type: 'Note', payload })

export const notesIn = (blocks) => blocks.flatMap((block) => block.actions.map((a) => a.payload))

/**
 * An async source whose blocks are named like A3: height 3 on branch A. It starts at A0. Each block
 * after that holds one note, its own name, unless `hasNote` says otherwise.
 */
export function createRemote({ hasNote = () => true } = {}) {
  const blocks = new Map([['A0', { number: 0, hash: 'A0', parentHash: 'none', actions: [] }]])
  let head = 'A0'
  const branch = (tip = head) => {
    const list = []
    for (let block = blocks.get(tip); block; block = blocks.get(block.parentHash)) list.push(block)
    return list.reverse()
  }
  const remote = {
    branch,
    /** `grow('B5', 'A2')` adds B3, B4 and B5 on A2, and makes B5 the head. */
    grow(tip, parent = head) {
      head = parent
      for (let number = blocks.get(parent).number + 1; number <= Number(tip.slice(1)); number++) {
        const hash = tip[0] + number
        blocks.set(hash, {
          number,
          hash,
          parentHash: head,
          actions: hasNote(number) ? [note(hash)] : [],
        })
        head = hash
      }
      return remote
    },
    setHead(hash) {
      head = hash
    },
    getLastBlock: async () => blocks.get(head),
    getBlock: async (id) => (typeof id === 'string' ? blocks.get(id) : branch()[id]) ?? null,
  }
  return remote
}

/** A store on `notes` that logs its events as `-A2`, `+B2` and `reorg`. */
export function follow(source, options = {}) {
  const events = mitt()
  const log = []
  events.on('blockReverted', ({ block }) => log.push(`-${block.hash}`))
  events.on('blockApplied', ({ block }) => log.push(`+${block.hash}`))
  events.on('reorg', () => log.push('reorg'))
  const store = createStore({
    source,
    reducers: { notes },
    middleware: [eventEmitterMiddleware(events)],
    retry: { delayMs: 0 },
    ...options,
  })
  return {
    store,
    log,
    seen: () => store.getState().notes.seen,
    /** Syncs, and gives the events of that sync alone. */
    async sync() {
      log.length = 0
      await store.sync()
      return log.join(' ')
    },
  }
}

export function thrownBy(call) {
  try {
    call()
  } catch (error) {
    return error
  }
  throw new Error('nothing was thrown')
}
