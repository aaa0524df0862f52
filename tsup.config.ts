import { defineConfig } from 'tsup'

export default defineConfig({
  entry: { index: 'src/index.ts', cli: 'src/node/cli.ts' },
  format: 'esm',
  target: 'es2022',
  dts: { entry: { index: 'src/index.ts' } },
  sourcemap: true,
  removeNodeProtocol: false,
  clean: true,
  // `npm pack --json` runs the build, and its output has to stay JSON.
  silent: true,
})
