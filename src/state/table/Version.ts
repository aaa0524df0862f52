import { ABSENT, readRow, SharedRows } from './SharedRows.js'
import { type SortedKeys, walkKeys } from './SortedKeys.js'
import type { TableKey } from './types.js'

export type OnWrite = (key: TableKey, before: unknown, after: unknown) => void

/** How many versions can be read by turns, beside the one in use. */
const MAX_DETOURS = 7
/** So many writes never end a detour. */
const IDLE_WRITES = 32

/** Lets a version that gave up the Map be read without taking it back. */
interface Detour {
  readonly version: Version
  /** Its own value for each key that has been changed in the Map since. */
  readonly rows: Map<TableKey, unknown>
  /** Writes since it was last read. Past half of `rows`, it costs more than it saves. */
  idle: number
}

/**
 * The rows of a table at one moment. All versions of a table share one native Map, which holds the
 * rows of the version in use. Every other version is a journal of writes, to be played on top of a
 * neighbour. Using a version plays the journals on the way to it, turning each one around.
 *
 *     v1 ──▶ v2 ──▶ v3 = Map      use v1      Map = v1 ◀── v2 ◀── v3
 *
 * So a write or an undo costs the keys that it touches. Only a detour points at an old version, and
 * not for long, so a version is collected once the undo window lets go of it.
 */
export class Version {
  /** A copy of the rows. Deep equality ignores private fields, and compares this instead. */
  declare readonly rows: Map<TableKey, unknown>
  readonly #shared: SharedRows
  /** Shared too, oldest first. They spare versions that are read by turns the journals between them. */
  readonly #detours: Detour[]
  /** One step nearer to the version in use, which itself has none. */
  #neighbour: Version | undefined
  /** Key, value, key, value… Played from the end, it turns the neighbour's rows into these. */
  #journal: unknown[] = []
  #size: number
  #sortedKeys: SortedKeys | undefined

  /** The first version of a table, which keeps the Map, or a fork: a new one with the same rows. */
  constructor(source: Map<TableKey, unknown> | Version) {
    const isFork = source instanceof Version
    this.#shared = isFork ? source.#shared : new SharedRows(source)
    this.#detours = isFork ? source.#detours : []
    this.#neighbour = isFork ? source : undefined
    this.#size = source.size
    Object.defineProperty(this, 'rows', ROWS_PROPERTY)
  }

  get size(): number {
    return this.#size
  }

  /** The shared Map, holding this version's rows until another version is used or read. */
  use(onWrite?: OnWrite): ReadonlyMap<TableKey, unknown> {
    if (this.#neighbour) {
      this.#detours.length = 0
      this.#takeOver(onWrite)
    }
    return this.#shared.map
  }

  /** The same, but the version that gives up the Map stays cheap to read for a while. */
  borrow(): ReadonlyMap<TableKey, unknown> {
    if (this.#neighbour) {
      const rows = new Map<TableKey, unknown>()
      const version = this.#takeOver((key, before) => rows.has(key) || rows.set(key, before))
      // A new fork takes over with no journal to play, in every block.
      if (rows.size > 0 && this.#detours.push({ version, rows, idle: 0 }) > MAX_DETOURS)
        this.#detours.shift()
    }
    return this.#shared.map
  }

  /** A row, or `ABSENT`. */
  read(key: TableKey): unknown {
    if (this.#neighbour) {
      const detour = this.#detours.find(({ version }) => version === this)
      if (!detour) this.borrow()
      else {
        detour.idle = 0
        if (detour.rows.has(key)) return detour.rows.get(key)
      }
    }
    return readRow(this.#shared.map, key)
  }

  /** Changes a row that holds `before`. Only for a fork of `parent` with no forks of its own. */
  write(parent: Version, key: TableKey, before: unknown, after: unknown): void {
    this.borrow()
    for (let index = this.#detours.length; index-- > 0; ) {
      const detour = this.#detours[index] as Detour
      if (detour.version === this || ++detour.idle > detour.rows.size / 2 + IDLE_WRITES)
        this.#detours.splice(index, 1)
    }
    this.#put(key, before, after)
    parent.#journal.push(key, before)
    if (before !== ABSENT && after !== ABSENT) return
    this.#size = this.#shared.map.size
    this.#sortedKeys = undefined
  }

  sortedKeys(): SortedKeys {
    if (this.#sortedKeys) return this.#sortedKeys
    this.borrow()
    this.#sortedKeys = this.#shared.sortedKeys()
    return this.#sortedKeys
  }

  /** The writes that lead from `earlier` to this version, or undefined if it is another table's. */
  writesSince(earlier: Version): Parameters<OnWrite>[] | undefined {
    if (earlier.#shared !== this.#shared) return undefined
    const writes: Parameters<OnWrite>[] = []
    earlier.use()
    this.use((...write) => writes.push(write))
    return writes
  }

  #put(key: TableKey, before: unknown, after: unknown): void {
    for (const { rows } of this.#detours) if (!rows.has(key)) rows.set(key, before)
    this.#shared.put(key, before, after)
  }

  /** Gives the version that was in use. */
  #takeOver(onWrite?: OnWrite): Version {
    const route: Version[] = []
    let owner: Version = this
    for (; owner.#neighbour; owner = owner.#neighbour) route.push(owner)
    const left = owner

    for (const next of route.reverse()) {
      const journal = next.#journal
      for (let index = journal.length - 2; index >= 0; index -= 2) {
        const key = journal[index] as TableKey
        const before = readRow(this.#shared.map, key)
        this.#put(key, before, journal[index + 1])
        owner.#journal.push(key, before)
        onWrite?.(key, before, journal[index + 1])
      }
      journal.length = 0
      next.#neighbour = undefined
      owner.#neighbour = next
      owner = next
    }
    return left
  }
}

const ROWS_PROPERTY: PropertyDescriptor = {
  enumerable: true,
  get(this: Version) {
    const keys = walkKeys(this.sortedKeys(), undefined, false)
    return new Map(Array.from(keys, (key) => [key, this.read(key)]))
  },
}
