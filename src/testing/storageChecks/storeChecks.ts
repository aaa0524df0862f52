import { createChain } from '../../chain/surface.js'
import { createRandom } from '../../core/random.js'
import type { Action } from '../../core/types.js'
import { table } from '../../state/surface.js'
import { openChain, openStore, saveChain } from '../../storage/surface.js'
import { defineReducer } from '../../store/surface.js'
import { expectSame, type StorageChecks } from './logChecks.js'

type Write = { key: number; value: bigint; filler: string }

/** What a store and a chain need of a storage, end to end. */
export const STORE_CHECKS: StorageChecks = {
  async 'carries a store through restarts, compaction, and forks while it is down'(storage) {
    const rows = defineReducer({
      initialState: table<number, bigint>(),
      on: { Write: (all, { payload }: { payload: Write }) => all.set(payload.key, payload.value) },
    })
    const chain = createChain({ difficulty: 0 })
    const random = createRandom('checkStorage')
    const write = (): Action<Write> => ({
      type: 'Write',
      // The filler makes the log long enough to be compacted.
      payload: {
        key: Math.floor(random() * 12),
        value: 2n ** 256n - BigInt(Math.floor(random() * 1e9)),
        filler: '.'.repeat(20_000),
      },
    })

    for (let restart = 0; restart < 8; restart++) {
      const store = await openStore({ source: chain, reducers: { rows }, finality: 4, storage })
      try {
        const writes = chain
          .getBlocks()
          .flatMap(({ actions }) => actions.map(({ payload }) => payload as Write))
        const fold = new Map(writes.map(({ key, value }) => [key, value]))
        expectSame(
          'the table',
          [...store.getState().rows],
          [...fold].sort(([a], [b]) => a - b),
        )
        for (let block = 0; block < 4; block++) {
          chain.mine([write()])
          await store.flush()
        }
        chain.reorg({ depth: 1, blocks: [[write()]] })
      } finally {
        await store.close()
      }
      chain.reorg({ depth: 2, blocks: [[write()], [], []] })
    }
  },

  async 'carries a chain with its orphans and mempool'(storage) {
    const chain = await openChain({ storage })
    chain.mine([{ type: 'Write', payload: 1n }])
    await chain.flush()
    chain.reorg({ depth: 1 })
    await chain.close()
    const again = await openChain({ storage })
    await again.close()
    expectSame('the chain', saveChain(again).split('\n'), saveChain(chain).split('\n'))
  },
}
