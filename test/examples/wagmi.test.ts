import { spawnSync } from 'node:child_process'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { openInChromium, testInChromium } from '../helpers/chromium.js'
import { eventually } from '../helpers/peers.js'
import { scratchFolder } from '../helpers/storage.js'

/** Without its package.json, so that `chainfold` is this package as it was built. */
function copyExample() {
  const folder = scratchFolder(resolve('test'), '.wagmi-')
  for (const name of ['src', 'tsconfig.json'])
    cpSync(join('examples/wagmi', name), join(folder, name), { recursive: true })
  return folder
}

test('the wagmi example compiles against the built types', () => {
  const tsc = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', copyExample()])
  expect([String(tsc.stdout), tsc.status]).toEqual(['', 0])
})

testInChromium('a wagmi dapp with no server pays, and takes it back on a reorg', async () => {
  const folder = copyExample()
  const entryPoints = [join(folder, 'src/main.tsx')]
  buildSync({ entryPoints, bundle: true, outfile: join(folder, 'main.js'), logLevel: 'error' })
  const html = readFileSync('examples/wagmi/index.html', 'utf8')
  writeFileSync(
    join(folder, 'index.html'),
    html.replace('type="module" src="/src/main.tsx"', 'src="main.js"'),
  )

  const tab = await (await openInChromium()).newPage()
  const surprises = []
  tab.on('pageerror', (error) => surprises.push(error))
  tab.on('request', (request) => request.url().startsWith('file:') || surprises.push(request.url()))
  await tab.goto(pathToFileURL(join(folder, 'index.html')).href)
  async function click(name, ...expected) {
    await tab.getByRole('button', { name }).click()
    await eventually(async () => {
      const text = await tab.textContent('main')
      for (const part of expected) expect(text).toContain(part)
    })
  }

  await click('Connect', 'Balance: 100 (100 in blocks)')
  await click('Pay', 'Balance: 70 (100 in blocks)', 'pending')
  await click('Mine', 'Balance: 70 (70 in blocks)', 'received')
  await click(
    'Reorg',
    'Balance: 100 (100 in blocks)',
    'failed: execution reverted: the token is paused',
  )
  await click('Pay', 'reverted with the following reason:\nthe token is paused')
  expect(surprises).toEqual([])
})
