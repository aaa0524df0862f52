import { type FileHandle, mkdir, open, rename, rm, stat } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { check } from '../../core/checks.js'
import { StorageError } from '../../core/StorageError.js'
import { damagedError, type Storage, type StorageLog } from '../../storage/surface.js'
import { findEnd, readLines } from './lines.js'
import { lockFolder } from './lockFolder.js'

/**
 * Stores in the file `log.jsonl` of a folder, which it makes if need be.
 *
 * @example
 * await openStore({ source, reducers, storage: fileStorage('data') })
 */
export function fileStorage(directory: string | URL): Storage {
  const isPath =
    (typeof directory === 'string' && directory !== '') ||
    (directory instanceof URL && directory.protocol === 'file:')
  check(isPath, "fileStorage's argument", "a folder's path", directory)
  const folder = resolve(typeof directory === 'string' ? directory : fileURLToPath(directory))
  const name = `the folder ${folder}`
  return {
    name,
    async open() {
      if (await mkdir(folder, { recursive: true })) await syncFolder(dirname(folder))
      const unlock = await lockFolder(folder, name)
      try {
        return await openLog(join(folder, 'log.jsonl'), name, unlock)
      } catch (error) {
        await unlock()
        throw error
      }
    },
  }
}

async function openLog(
  path: string,
  name: string,
  unlock: () => Promise<void>,
): Promise<StorageLog> {
  let file: FileHandle | undefined
  /** The file as this log last left it. */
  let known: { ino: number; size: number } | undefined
  let tail = { end: 0, needsNewline: false }

  async function look(): Promise<void> {
    known = await stat(path).catch(unlessMissing)
    if (!known) return
    file = await open(path, 'r+')
    tail = await findEnd(file, known.size)
  }

  /** The lock reaches one machine, or one container. This catches a writer from beyond it. */
  async function checkUntouched(): Promise<void> {
    const now = await stat(path).catch(unlessMissing)
    if (now?.ino === known?.ino && now?.size === known?.size) return
    throw new StorageError(
      'conflict',
      `${name} was changed by someone else. Nothing was overwritten. Stop the other writer, and open it again.`,
    )
  }

  async function replace(records: Iterable<string>): Promise<void> {
    await checkUntouched()
    const draft = `${path}.new`
    const next = await open(draft, 'w')
    try {
      for (const record of records) await next.writeFile(`${record}\n`)
      await next.datasync()
    } catch (error) {
      // On a full disk, this gives the room back.
      await rm(draft, { force: true })
      throw error
    } finally {
      await next.close()
    }
    await checkUntouched()
    // Windows does not replace a file that is open.
    await file?.close()
    await rename(draft, path)
    await syncFolder(dirname(path))
    await look()
  }

  try {
    await look()
    // A first write is renamed into place whole, so it is never torn.
    if (known && tail.end === 0) throw damagedError(name, 'log.jsonl holds no whole record.')
  } catch (error) {
    await file?.close()
    throw error
  }

  return {
    async *read() {
      let count = 0
      for await (const line of file ? readLines(file, tail.end) : []) {
        count++
        yield line
      }
      if (file && count === 0) throw damagedError(name, 'log.jsonl is blank.')
    },
    async append(record) {
      if (!file || !known) return replace([record])
      await checkUntouched()
      // Only now, so that data which is refused stays as it was.
      if (known.size > tail.end) await file.truncate(tail.end)
      const bytes = Buffer.from(`${tail.needsNewline ? '\n' : ''}${record}\n`)
      try {
        for (let done = 0; done < bytes.length; )
          done += (await file.write(bytes, done, bytes.length - done, tail.end + done)).bytesWritten
        await file.datasync()
      } catch (error) {
        // After a failed sync the bytes may be readable, and yet not on the disk.
        await file.truncate(tail.end).catch(() => {})
        throw error
      }
      tail = { end: tail.end + bytes.length, needsNewline: false }
      known = { ino: known.ino, size: tail.end }
    },
    replace,
    async close() {
      try {
        await file?.close()
      } finally {
        await unlock()
      }
    },
  }
}

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error
  return undefined
}

/** A new name is durable only once its folder is. Windows cannot sync a folder. */
async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return
  const handle = await open(folder, 'r')
  await handle.sync().finally(() => handle.close())
}
