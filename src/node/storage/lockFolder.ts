import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { constants } from 'node:fs'
import { open, readFile, realpath } from 'node:fs/promises'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { lockedError } from '../../core/StorageError.js'

/** On macOS and the BSDs, this flag of `open` takes a lock. Node has no name for it. */
const O_EXLOCK = 0x20
const SOCKET_NAME_LENGTH = 108

type Unlock = () => Promise<void>

/**
 * Takes a lock that the kernel frees when the process ends, however it ends. A file with a process
 * id would outlive a kill, and that id may by then be another process's. Gives the way to unlock.
 */
export async function lockFolder(folder: string, name: string): Promise<Unlock> {
  try {
    if (!['linux', 'android', 'win32'].includes(process.platform)) {
      const file = await open(
        join(folder, 'lock'),
        constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK,
      )
      return () => file.close()
    }
    // A socket's name, which is no file: an abstract one on Linux, and a named pipe on Windows.
    const id = createHash('sha256')
      .update(await realpath(folder))
      .digest('hex')
    if (process.platform === 'win32') return await hold(`\\\\.\\pipe\\chainfold-${id}`)
    return await holdBothSpellings(`chainfold-${id}`, name)
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException
    throw ['EADDRINUSE', 'EAGAIN'].includes(code) ? lockedError(name) : error
  }
}

async function hold(path: string): Promise<Unlock> {
  const server = createServer((socket) => socket.destroy()).unref()
  await once(server.listen({ path, exclusive: true }), 'listening')
  return () => new Promise((resolve) => server.close(() => resolve()))
}

/**
 * Node 20 pads an abstract name with zeros, and later versions do not, so those are two names. Every
 * version can take the padded one. An earlier chainfold on a later Node holds only the other.
 */
async function holdBothSpellings(id: string, name: string): Promise<Unlock> {
  const unlock = await hold(`\0${id}`.padEnd(SOCKET_NAME_LENGTH, '\0'))
  try {
    if (!process.version.startsWith('v20.')) {
      const unlockOther = await hold(`\0${id}`)
      return () => unlockOther().then(unlock)
    }
    const sockets = await readFile('/proc/net/unix', 'latin1').catch(() => '')
    if (sockets.includes(` @${id}\n`)) throw lockedError(name)
    return unlock
  } catch (error) {
    await unlock()
    throw error
  }
}
