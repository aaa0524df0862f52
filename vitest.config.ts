import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  resolve: { alias: { chainfold: fileURLToPath(new URL('src/index.ts', import.meta.url)) } },
  test: {
    // No test is timed. This only ends one that hangs.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'library',
          include: ['test/**/*.test.ts'],
          exclude: ['test/package'],
          typecheck: { enabled: true, tsconfig: 'test/tsconfig.json' },
        },
      },
      { extends: true, test: { name: 'package', include: ['test/package/*.test.ts'] } },
    ],
  },
})
