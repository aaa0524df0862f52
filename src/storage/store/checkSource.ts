import { isObject, mustBe } from '../../core/checks.js'
import { messageOf, SourceError } from '../../core/errors.js'
import { StorageError } from '../../core/StorageError.js'
import type { SourceIdentity } from '../../core/types.js'
import { type Cancellation, retry } from '../../core/waiting.js'
import type { Settings } from '../../store/surface.js'
import type { WindowCopy } from '../../views/surface.js'

const MAX_DELAY_MS = 2000

/**
 * Gives the source's identity, once it is clear that the stored blocks are of its chain. One null
 * from a node proves nothing, so it asks again before it refuses. It does so after an error only if `isPatient`.
 */
export async function checkSourceIdentity(
  name: string,
  settings: Settings,
  saved: SourceIdentity | undefined,
  copy: WindowCopy,
  isPatient: boolean,
  cancellation?: Cancellation,
): Promise<SourceIdentity> {
  const isHopeless = (error: unknown): boolean =>
    settings.isChain || (error instanceof StorageError ? error.reason !== 'reset' : !isPatient)
  const rules = { ...settings.retry, maxDelayMs: MAX_DELAY_MS, isHopeless, cancellation }
  try {
    return await retry(rules, () => compare(name, settings, saved, copy))
  } catch (cause) {
    if (cause instanceof StorageError) throw cause
    throw new SourceError(
      `could not ask the source which chain it is: ${messageOf(cause)}\nNothing is lost. Check the source, then sync again.`,
      { cause },
    )
  }
}

const isText = (value: unknown): boolean => typeof value === 'string'

const IDENTITY_RULES: Record<keyof SourceIdentity, [(value: unknown) => boolean, string]> = {
  chainId: [
    (id) => isText(id) || Number.isFinite(id) || typeof id === 'bigint',
    'a number or a string',
  ],
  genesis: [isText, 'a hash, as a string'],
  reads: [(reads) => Array.isArray(reads) && reads.every(isText), 'an array of strings'],
}

/** Keeps only the fields that are given, so that an answer that lacks one does not erase what is stored. */
function readIdentity(answer: unknown): SourceIdentity {
  if (!isObject(answer) || Array.isArray(answer))
    throw new SourceError(mustBe("getIdentity's answer", 'an object like { chainId }', answer))
  const identity: Record<string, unknown> = {}
  for (const [field, [isValid, expected]] of Object.entries(IDENTITY_RULES)) {
    const value = answer[field]
    if (value === undefined || value === null) continue
    if (!isValid(value)) throw new SourceError(mustBe(`getIdentity's ${field}`, expected, value))
    identity[field] = value
  }
  return identity
}

const WAY_OUT =
  'Nothing was changed. Use the source that it was made from, store somewhere else, or delete it.'

async function compare(
  name: string,
  { source, isChain }: Settings,
  saved: SourceIdentity | undefined,
  { steps, finalBlock }: WindowCopy,
): Promise<SourceIdentity> {
  const identity: SourceIdentity = isChain
    ? { genesis: (await source.getBlock(0))?.hash }
    : readIdentity((await source.getIdentity?.()) ?? {})
  const differs = (key: 'chainId' | 'genesis'): boolean =>
    saved?.[key] !== undefined && identity[key] !== undefined && saved[key] !== identity[key]
  if (differs('chainId'))
    throw new StorageError(
      'mismatch',
      `${name} was made from chain ${saved?.chainId}, and this source is chain ${identity.chainId}.\n${WAY_OUT}`,
    )
  if (differs('genesis')) {
    const cause = isChain ? 'This chain has other rules' : 'It may be a dev node that was reset'
    throw new StorageError(
      isChain ? 'mismatch' : 'reset',
      `${name} was made from a chain with another genesis. ${cause}.\n${WAY_OUT}`,
    )
  }

  // Genesis proves nothing, since a node that was reset may have the same. A fork leaves the oldest
  // block that the store knows in place, or at least known as an orphan.
  const oldest = steps.find(({ block }) => block.number > 0)?.block
  const parent =
    oldest && oldest.number > 1 ? { number: oldest.number - 1, hash: oldest.parentHash } : oldest
  const anchor = finalBlock?.number ? finalBlock : parent
  const isKnown =
    !anchor ||
    (await source.getBlock(anchor.number))?.hash === anchor.hash ||
    (await source.getBlock(anchor.hash))
  if (isKnown) return { ...saved, ...identity, genesis: identity.genesis ?? saved?.genesis }
  throw new StorageError(
    'reset',
    `${name} builds on block ${anchor.number} (${anchor.hash}), which the source does not have. It may be a dev node that was ` +
      `reset, a chain that was not saved, or a node that is still syncing.\n${WAY_OUT}`,
  )
}
