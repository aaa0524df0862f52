import { describe } from '../../core/checks.js'
import { isSame } from '../../core/isSame.js'
import type { Storage, StorageLog } from '../../storage/surface.js'

export type StorageChecks = Record<string, (storage: Storage) => Promise<void>>

export function expectSame(
  what: string,
  actual: readonly unknown[],
  expected: readonly unknown[],
): void {
  if (isSame(actual, expected)) return
  const at = [...expected, undefined].findIndex((item, index) => !isSame(item, actual[index]))
  throw new Error(
    `${what} has ${actual.length} items, and should have ${expected.length}. Item ${at} is ` +
      `${describe(actual[at])}, and should be ${describe(expected[at])}.`,
  )
}

async function using<T>(storage: Storage, work: (log: StorageLog) => Promise<T>): Promise<T> {
  const log = await storage.open()
  try {
    return await work(log)
  } finally {
    await log.close()
  }
}

const expectRecords = (storage: Storage, expected: readonly string[]): Promise<void> =>
  using(storage, async (log) => {
    const records: string[] = []
    for await (const record of log.read()) records.push(record)
    expectSame('the log', records, expected)
  })

const recordsOf = (...values: unknown[]): string[] => values.map((value) => JSON.stringify([value]))

const append = (storage: Storage, records: readonly string[]): Promise<void> =>
  using(storage, async (log) => {
    for (const record of records) await log.append(record)
  })

const failureOf = (work: Promise<unknown>): Promise<unknown> =>
  work.then(
    () => undefined,
    (error) => error,
  )

/** What `StorageLog` promises, call by call. */
export const LOG_CHECKS: StorageChecks = {
  async 'is empty at first, and after an open that wrote nothing'(storage) {
    await expectRecords(storage, [])
    await expectRecords(storage, [])
  },

  async 'gives records back in order, across opens'(storage) {
    const records = recordsOf(...Array.from({ length: 130 }, (_, index) => index % 120))
    await append(storage, records.slice(0, 9))
    await append(storage, records.slice(9))
    await expectRecords(storage, records)
  },

  async 'keeps any text, and long records, as they are'(storage) {
    const records = recordsOf(
      '\0\n\ud800\\',
      `'; DROP TABLE log; -- $1 %s`,
      'é e\u0301 \u2028 \ufeff',
      '😀€'.repeat(500_000),
    )
    await append(storage, records)
    await expectRecords(storage, records)
  },

  async 'replaces all records, and appends after that'(storage) {
    await append(storage, recordsOf(1, 2, 3))
    await using(storage, async (log) => {
      await log.replace(recordsOf(4, 5).values())
      await log.append('[6]')
    })
    await expectRecords(storage, recordsOf(4, 5, 6))
  },

  async 'changes nothing when a replacement breaks off'(storage) {
    function* breakingOff(): Generator<string> {
      yield '[3]'
      throw new Error('the records broke off')
    }
    await append(storage, recordsOf(1, 2))
    if (!(await using(storage, (log) => failureOf(log.replace(breakingOff())))))
      throw new Error('`replace` swallowed an error.')
    await expectRecords(storage, recordsOf(1, 2))
  },

  async 'refuses a second writer until the first has closed'(storage) {
    await using(storage, async (log) => {
      const error = await failureOf(using(storage, async () => {}))
      if ((error as { reason?: string } | undefined)?.reason !== 'locked')
        throw new Error("a second `open` must throw a StorageError with the reason 'locked'.")
      await log.append('[1]')
    })
    await expectRecords(storage, recordsOf(1))
  },
}
