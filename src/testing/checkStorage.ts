import { check, isFunction } from '../core/checks.js'
import { ChainfoldError, messageOf } from '../core/errors.js'
import type { Storage } from '../storage/surface.js'
import { LOG_CHECKS } from './storageChecks/logChecks.js'
import { STORE_CHECKS } from './storageChecks/storeChecks.js'

/** A storage broke one of its promises. */
export class StorageCheckError extends ChainfoldError {
  override name = 'StorageCheckError'
  /** The promise, in words. */
  readonly check: string

  constructor(check: string, cause: unknown) {
    super(`the storage failed the check "${check}": ${messageOf(cause)}`, { cause })
    this.check = check
  }
}

/**
 * Runs the suite that chainfold's own storages pass, and gives the names of its checks. `create`
 * makes a storage that is new and empty each time.
 *
 * @example
 * await checkStorage(() => fileStorage(mkdtempSync('data-')))
 */
export async function checkStorage(create: () => Storage | Promise<Storage>): Promise<string[]> {
  check(
    isFunction(create),
    "checkStorage's argument",
    'a function that makes an empty storage',
    create,
  )
  const checks = { ...LOG_CHECKS, ...STORE_CHECKS }
  for (const [name, run] of Object.entries(checks)) {
    try {
      await run(await create())
    } catch (cause) {
      throw new StorageCheckError(name, cause)
    }
  }
  return Object.keys(checks)
}
