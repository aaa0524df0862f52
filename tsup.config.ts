import { defineConfig } from 'tsup'

const entry = {
  index: 'src/index.ts',
  coin: 'src/coin/index.ts',
  ethereum: 'src/ethereum/index.ts',
  testing: 'src/testing/index.ts',
  node: 'src/node/index.ts',
  postgres: 'src/adapters/postgres/index.ts',
  react: 'src/adapters/react.ts',
  graphql: 'src/adapters/graphql/index.ts',
}

export default defineConfig({
  entry: { ...entry, cli: 'src/node/cli.ts' },
  format: 'esm',
  target: 'es2022',
  dts: { entry },
  sourcemap: true,
  removeNodeProtocol: false,
  clean: true,
  // `npm pack --json` runs the build, and its output has to stay JSON.
  silent: true,
})
