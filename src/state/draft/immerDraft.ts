// immer's `isDraft`, `current` and `original` look under one symbol of a value, where a draft has its
// private fields. A handle answers with those of an empty, unchanged draft, and swaps that draft's base.
// `original` reads the base at once. `current` first asks whether it has changed, and then returns it.

import { createDraft, isDraft } from 'immer'
import { UsageError } from '../../core/errors.js'
import { isDrafted } from '../table/containers.js'
import type { ContainerDraft } from './ContainerDraft.js'
import { draftOf } from './Draft.js'
import { copyWith } from './settle.js'

type Fields = Record<string | symbol, unknown>

function findImmerSymbol(): symbol {
  let asked: unknown
  isDraft(new Proxy({}, { get: (_, key) => (asked ??= key) }))
  return asked as symbol
}

/** The symbol that immer looks under. */
export const IMMER_STATE = /* @__PURE__ */ findImmerSymbol()

export function answerImmer(draft: ContainerDraft): object {
  const base = Array.isArray(draft.base) ? [] : {}
  let fields: Fields | undefined

  function get(_: object, key: string | symbol): unknown {
    // Somebody is asking whether this is a draft of ours.
    if (typeof key === 'symbol') return undefined
    const isFirst = !fields
    fields ??= (createDraft(base) as Fields)[IMMER_STATE] as Fields
    // A minified immer has other names for them, and would take `undefined` for the value.
    if (!(key in fields || (key.endsWith('_') && 'base_' in fields))) {
      throw new UsageError(
        'immer cannot read the state when `require` loads it with NODE_ENV=production, also for Redux Toolkit. Use `import`.',
      )
    }
    if (fields[key] !== base) return fields[key]
    return isFirst ? draft.original() : currentOf(draft.handle)
  }
  return new Proxy({}, { get })
}

/** A copy with no draft in it. As in immer, the parts that this action has not changed are shared. */
function currentOf(value: object): object {
  const draft = draftOf(value)
  const contents = draft?.contents() ?? value
  if (!isDrafted(contents)) return contents
  const isShared = draft
    ? !draft.isChanged() && contents === draft.original()
    : Object.isFrozen(value)
  return isShared ? contents : copyWith(contents, currentOf)
}
