import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const path = (file: string): string => fileURLToPath(new URL(file, import.meta.url))

const project = (main: string, test: object) => ({
  resolve: {
    alias: {
      'chainfold/coin': path('src/coin/index.ts'),
      'chainfold/ethereum': path('src/ethereum/index.ts'),
      'chainfold/testing': path('src/testing/index.ts'),
      'chainfold/node': path('src/node/index.ts'),
      'chainfold/postgres': path('src/adapters/postgres/index.ts'),
      'chainfold/react': path('src/adapters/react.ts'),
      'chainfold/graphql': path('src/adapters/graphql/index.ts'),
      chainfold: path(main),
      // Vite would load its ES modules, and Node its CommonJS for other packages. Two copies clash.
      graphql: path('node_modules/graphql/index.js'),
    },
  },
  // No test is timed. These only end one that hangs.
  test: { testTimeout: 180_000, hookTimeout: 300_000, ...test },
})

/** These play whole programs, pages or thousands of histories. Without them, `npm test` stays under five minutes. */
const SLOW = [
  'test/adapters/{postgres,postgresHosted}.test.ts',
  'test/ethereum/faults.test.ts',
  'test/examples/{indexer,network,wagmi}.test.ts',
  'test/node/{check,indexer,*Limits}.test.ts',
  'test/playground/*.test.ts',
  'test/simulation/theory.test.ts',
  'test/store/scale.test.ts',
  'test/testing/{provesItself,verdicts}.test.ts',
]

export default defineConfig({
  test: {
    // By itself, vitest would use only one of two cores.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      project('src/index.ts', {
        name: 'library',
        include: ['test/**/*.test.ts'],
        exclude: ['test/package', ...SLOW],
        typecheck: { enabled: true, tsconfig: 'test/tsconfig.json' },
      }),
      project('src/index.ts', { name: 'slow', include: SLOW }),
      // The store's tests once more, with every chain under proof of stake.
      project('test/helpers/onStake.ts', {
        name: 'stake',
        include: ['test/store/*.test.ts', 'test/middleware/eventEmitterMiddleware.test.ts'],
      }),
      project('src/index.ts', { name: 'package', include: ['test/package/*.test.ts'] }),
    ],
  },
})
