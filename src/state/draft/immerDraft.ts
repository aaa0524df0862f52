// immer's `isDraft`, `current` and `original` look under one symbol of a value. A handle answers
// with what a real immer draft has there: one of its original, brought up to date. That is made
// only when immer looks inside, so `isDraft` is free, and so are handlers that never ask.

import { createDraft, isDraft } from 'immer'
import { UsageError } from '../../core/errors.js'
import { keysOf, putKey, readKey } from '../table/containers.js'
import { ABSENT } from '../table/SharedRows.js'
import type { ContainerDraft } from './ContainerDraft.js'
import { draftOf } from './Draft.js'
import { TableDraft } from './TableDraft.js'

type Fields = Record<string | symbol, unknown>

/** Undefined for any symbol but immer's. */
export function answerImmer(draft: ContainerDraft, symbol: symbol): object | undefined {
  if (!isDraft({ [symbol]: true })) return undefined
  let answer: object | undefined
  function real(key: string): object {
    answer ??= (immerDraftOf(draft) as Fields)[symbol] as object
    // A minified immer has other names for these fields, and would take `undefined` for the value.
    if (key in answer || (key.endsWith('_') && 'base_' in answer)) return answer
    throw new UsageError(
      "this build of immer cannot read a handler's state, as its private names differ. That is so " +
        'when `require` loads immer or Redux Toolkit with NODE_ENV=production. Load them with `import`.',
    )
  }
  return new Proxy(
    {},
    {
      // A symbol is somebody asking whether this is a draft, which must not make one.
      get: (_, key) => (typeof key === 'string' ? Reflect.get(real(key), key) : undefined),
      set: (_, key: string, value) => Reflect.set(real(key), key, value),
    },
  )
}

function immerDraftOf(draft: ContainerDraft): object {
  const [before, now] = [draft.original(), draft.contents()]
  const copy = createDraft(before)
  if (before === now) return copy

  const [oldKeys, keys] = [keysOf(before), keysOf(now)]
  // From the first key that is out of place, all are added again, to get their order.
  let kept = 0
  for (const key of oldKeys) {
    if (key === keys[kept]) kept++
    else if (!Array.isArray(now)) putKey(copy, key, ABSENT)
  }
  if (Array.isArray(copy)) copy.length = keys.length
  for (const [index, key] of keys.entries()) {
    const [old, value] = [readKey(before, key), readKey(now, key)]
    const child = draftOf(value)
    const isSame = child ? !child.isChanged() && child.saved() === old : Object.is(old, value)
    // `current` would hand out a table as it is, and later writes would show in it.
    if (index >= kept || !isSame)
      putKey(copy, key, child instanceof TableDraft ? child.contents() : value)
  }
  return copy
}
