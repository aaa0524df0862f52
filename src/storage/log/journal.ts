import { check, isFunction } from '../../core/checks.js'
import { ChainfoldError, messageOf } from '../../core/errors.js'
import { StorageError } from '../../core/StorageError.js'
import type { SavePoint, Storage, StorageLog } from '../types.js'
import {
  checksumIn,
  createRecordReader,
  EMPTY,
  type Entry,
  type Kind,
  type Position,
  toRecord,
  toSnapshot,
} from './records.js'

/** Below this, a log is not worth compacting. */
const MIN_APPENDED = 262_144
/** A storage that takes or gives no record for this long has failed. */
const MAX_SILENCE_MS = 60_000
const TICK_MS = 1000

/** The way from what is durable to one later moment. It changes nothing until `onSaved`. */
export interface Save {
  /** What changed. Undefined if only a snapshot can tell. */
  changes(): Entry | undefined
  /** All there is. It must fix its contents at once, because it is read bit by bit. */
  whole(): Iterable<Entry>
  readonly point?: SavePoint
  onSaved(): void
}

/** A storage's log, with checksums, compaction, and a way back from failure. */
export interface Journal {
  readonly name: string
  readonly isEmpty: boolean
  /** How long a write that is under way has gone without moving a record. */
  getSilentMs(): number
  resume(point: SavePoint): Promise<void>
  /** One at a time. `prepare` gives nothing if all is saved. */
  write(prepare: () => Save | undefined): Promise<void>
  close(): Promise<void>
}

export async function openJournal(
  storage: Storage,
  kind: Kind,
  visit: (entry: Entry) => void,
): Promise<Journal> {
  check(isFunction(storage?.open), 'storage', "a storage, like fileStorage('data')", storage)
  const { name = 'the storage' } = storage
  let position = EMPTY
  let point: SavePoint | undefined
  /** After a compaction has failed, as it does first on a full disk, the log grows for a while. */
  let compactAfter = MIN_APPENDED
  let hasFailed = false
  let isClosed = false
  /** A write that failed may have landed all the same, if it was only the answer that got lost. */
  let inDoubt: { save: Save; end?: Position } | undefined

  /** A write that runs out of time may yet land, so no other begins before it has ended. */
  let underWay: Promise<void> | undefined
  let silentMs = 0

  function* counted(records: Iterable<string>): Iterable<string> {
    for (const record of records) {
      silentMs = 0
      yield record
    }
  }

  function explaining<T>(
    what: string,
    advice: string,
    work: () => Promise<T>,
    limitMs = MAX_SILENCE_MS,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined
      function fail(cause: unknown): void {
        clearTimeout(timer)
        const message = `could not ${what} ${name}: ${messageOf(cause)}\n${advice}`
        reject(
          cause instanceof ChainfoldError ? cause : new StorageError('failed', message, { cause }),
        )
      }
      function tick(ms: number): void {
        silentMs = ms
        if (ms >= limitMs) fail(new Error(`it has not answered for ${limitMs / 1000} s.`))
        else timer = setTimeout(() => tick(silentMs + TICK_MS), TICK_MS)
      }
      if (limitMs < Infinity) tick(0)
      work().then((result) => {
        clearTimeout(timer)
        resolve(result)
      }, fail)
    })
  }
  /** It has no time limit, as it may have large tables to fill. */
  const opening = <T>(work: () => Promise<T>): Promise<T> =>
    explaining('open', 'Nothing was changed. Put that right, and open it again.', work, Infinity)

  let log: StorageLog | undefined = await opening(async () => storage.open())
  async function letGo(): Promise<void> {
    const open = log
    log = undefined
    await open?.close()
  }

  try {
    const reader = createRecordReader(name, kind, visit)
    await opening(async () => {
      for await (const record of log?.read() ?? []) reader.take(record)
    })
    position = reader.finish()
  } catch (error) {
    await letGo().catch(() => {})
    throw error
  }

  function settle({ save, end }: NonNullable<typeof inDoubt>): void {
    position = end as Position
    point = save.point
    inDoubt = undefined
    save.onSaved()
  }

  async function recover(): Promise<void> {
    // It is the failure that counts, not what closing a broken log throws.
    await letGo().catch(() => {})
    log = await storage.open()
    // Closed while that took its time.
    if (isClosed) await letGo()
    let last = ''
    for await (const record of log?.read() ?? []) {
      silentMs = 0
      last = checksumIn(record)
    }
    if (last === inDoubt?.end?.checksum) settle(inDoubt)
    if (last !== position.checksum) {
      await letGo()
      throw new StorageError(
        'conflict',
        `${name} was changed by someone else. Nothing was overwritten. Close this ${kind}, and open it again.`,
      )
    }
    if (point) await log?.resume?.(point)
    inDoubt = undefined
    hasFailed = false
  }

  async function write(save: Save): Promise<void> {
    const { checksum, snapshotSize, appendedSize, isOutdated } = position
    // Rewriting costs the snapshot's size, and comes after appends of that size: constant for each.
    const isDue =
      checksum === '' || isOutdated || appendedSize > Math.max(snapshotSize, compactAfter)
    const entry = isDue ? undefined : save.changes()
    const attempt: NonNullable<typeof inDoubt> = { save }
    inDoubt = attempt
    hasFailed = true
    if (entry) {
      const record = toRecord(checksum, entry)
      attempt.end = {
        checksum: checksumIn(record),
        snapshotSize,
        appendedSize: appendedSize + record.length,
      }
      await log?.append(record, save.point)
    } else {
      compactAfter = appendedSize * 1.5
      await log?.replace(
        counted(toSnapshot(kind, save.whole(), (end) => Object.assign(attempt, { end }))),
        save.point,
      )
      compactAfter = MIN_APPENDED
    }
    hasFailed = false
    settle(attempt)
  }

  async function catchUp(prepare: () => Save | undefined): Promise<void> {
    if (isClosed) return
    if (hasFailed) await recover()
    const save = prepare()
    if (save) await write(save)
  }

  function inTurn(prepare: () => Save | undefined): Promise<void> {
    const own = underWay ? underWay.then(() => catchUp(prepare)) : catchUp(prepare)
    const forget = (): void => {
      if (underWay === ended) underWay = undefined
    }
    const ended: Promise<void> = own.then(forget, forget)
    underWay = ended
    return own
  }

  return {
    name,
    isEmpty: position.checksum === '',
    getSilentMs: () => (underWay ? silentMs : 0),
    async resume(accepted) {
      point = accepted
      await opening(async () => log?.resume?.(accepted))
    },
    write: (prepare) =>
      explaining(
        'save to',
        'What was saved before is intact. Once that is put right, saving can go on.',
        () => inTurn(prepare),
      ),
    close() {
      isClosed = true
      return explaining('close', 'What was saved is intact.', letGo)
    },
  }
}
