import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { fileStorage } from 'chainfold/node'
import { checkStorage } from 'chainfold/testing'
import { expect, onTestFinished, test } from 'vitest'
import { createRandom } from '../../src/core/random.js'
import { createRemote } from '../helpers/branches.js'
import { testIf } from '../helpers/optional.js'
import { failureOf, openNotes, scratchFolder } from '../helpers/storage.js'
import { rows, storyAt } from './writerProcess.js'

test('passes the suite', async () => {
  expect(await checkStorage(() => fileStorage(join(scratchFolder(), 'a b', 'é')))).toHaveLength(8)
})

function startWriter(folder, limit = '') {
  const script = `${limit} exec "$0" test/node/writerProcess.js "$1"`
  const child = spawn('sh', ['-c', script, process.execPath, folder])
  onTestFinished(() => void child.kill('SIGKILL'))
  const writer = { child, durable: 0, log: '', ended: once(child, 'close') }
  const lines = createInterface(child.stdout).on('line', (line) => {
    writer.durable = Number(line)
  })
  child.stderr.on('data', (text) => {
    writer.log += text
  })
  return Object.assign(writer, { running: Promise.race([once(lines, 'line'), writer.ended]) })
}

async function expectWhole(folder, durable) {
  const store = await openNotes(
    storyAt(() => Infinity),
    fileStorage(folder),
    { reducers: { rows }, finality: 4 },
  )
  await store.close()
  const head = store.getHead().number
  expect(head).toBeGreaterThanOrEqual(durable)
  const fold = new Map()
  for (let number = 0; number <= head; number++)
    fold.set(...(await storyAt(() => head).getBlock(number)).actions[0].payload)
  expect(new Map(store.getState().rows)).toEqual(fold)
}

test('loses nothing that was flushed, and leaves no lock, when killed at seeded moments', async () => {
  const [folder, random] = [scratchFolder(), createRandom('kill')]
  for (let kill = 0; kill < 15; kill++) {
    const writer = startWriter(folder)
    await writer.running
    await setTimeout(random() * 80)
    writer.child.kill('SIGKILL')
    expect([await writer.ended, writer.log]).toEqual([[null, 'SIGKILL'], ''])
    await expectWhole(folder, writer.durable)
  }
})

test('refuses a second process', async () => {
  const folder = scratchFolder()
  await startWriter(folder).running
  await expect(fileStorage(folder).open()).rejects.toMatchObject({ reason: 'locked' })
})

test('stops with a named error when the file can grow no more, and goes on later', async () => {
  const folder = scratchFolder()
  const writer = startWriter(folder, "trap '' XFSZ; ulimit -f 500;")
  await writer.ended
  expect(writer.log).toMatch(/StorageError: could not save to the folder .*EFBIG/)
  await expectWhole(folder, writer.durable)
  const next = startWriter(folder)
  await next.running
  expect(next.durable).toBeGreaterThan(writer.durable)
})

async function savedUpToA3() {
  const [folder, remote] = [scratchFolder(), createRemote()]
  const open = () => openNotes(remote, fileStorage(folder))
  const store = await open()
  for (const tip of ['A1', 'A2', 'A3']) await store.sync(remote.grow(tip))
  await store.close()
  const file = join(folder, 'log.jsonl')
  return { open, file, text: readFileSync(file, 'utf8') }
}

test('recovers from a last write that was torn anywhere, or left as zeros', async () => {
  const { open, file, text } = await savedUpToA3()
  const start = text.lastIndexOf('\n', text.length - 2) + 1
  const torn = [`${text.slice(0, start + 20).padEnd(text.length - 9, '\0')}${text.slice(-9)}`]
  for (let end = start; end < text.length - 1; end += 7) torn.push(text.slice(0, end))
  for (const contents of torn) {
    writeFileSync(file, contents)
    const store = await open()
    expect(store.getHead().hash).toBe('A2')
    await store.sync()
    await store.close()
    expect(readFileSync(file, 'utf8')).toBe(text)
  }
})

test.each([
  ['a changed last line', (text) => text.replace(/A3(?!.*A3)/s, 'A4')],
  ['a line lost in the middle', (text) => text.split('\n').toSpliced(-3, 1).join('\n')],
  ['nothing in it', () => ''],
])('refuses a file with %s, and leaves it alone', async (_, harm) => {
  const { open, file, text } = await savedUpToA3()
  writeFileSync(file, harm(text))
  expect(await failureOf(open())).toMatchObject({ reason: 'damaged' })
  expect(readFileSync(file, 'utf8')).toBe(harm(text))
})

test('reads a file that an editor saved with a byte-order mark, CRLF and no last newline', async () => {
  const { open, file, text } = await savedUpToA3()
  writeFileSync(file, `\uFEFF${text.trim().replaceAll('\n', '\r\n')}`)
  const store = await open()
  await store.close()
  expect(store.getHead().hash).toBe('A3')
})

// Node 20 pads the name of an abstract socket, and later versions do not.
const otherNode = process.env.OTHER_NODE
const HOLD = `
  const [way, folder] = process.argv.slice(1)
  if (way === 'ours') await (await import('./dist/node.js')).fileStorage(folder).open()
  else {
    // The lock as the earlier releases take it.
    const id = (await import('node:crypto')).createHash('sha256').update(folder).digest('hex')
    const server = (await import('node:net')).createServer().listen('\\0chainfold-' + id)
    await (await import('node:events')).once(server, 'listening')
  }
  console.log('held')
  setInterval(() => {}, 1000)`

testIf(otherNode !== undefined, 'a second version of Node, named by OTHER_NODE')(
  'refuses a second writer on another version of Node, or of chainfold',
  async () => {
    async function open(node, way, folder) {
      const child = spawn(node, ['--input-type=module', '-e', HOLD, way, folder])
      onTestFinished(() => void child.kill('SIGKILL'))
      const [text] = await Promise.race([once(child.stdout, 'data'), once(child.stderr, 'data')])
      return String(text).startsWith('held')
    }
    for (const [first, second] of [
      [process.execPath, otherNode],
      [otherNode, process.execPath],
    ]) {
      for (const way of ['ours', 'earlier']) {
        const folder = realpathSync(scratchFolder())
        expect([await open(first, way, folder), await open(second, 'ours', folder)]).toEqual([
          true,
          false,
        ])
      }
    }
  },
)
