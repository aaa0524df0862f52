import { type Action, actionsOf, toJson } from 'chainfold'

const MAX_LENGTH = 80

export const clip = (text: string, length = MAX_LENGTH): string =>
  text.length > length ? `${text.slice(0, length)}…` : text

export const shortHash = (hash: string): string => hash.slice(2, 10)

export const count = (number: number, noun: string): string =>
  `${number.toLocaleString('en-US')} ${noun}${number === 1 ? '' : 's'}`

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error)

export const describeAction = (transaction: Action): string =>
  clip(
    actionsOf({ actions: [transaction] })
      .slice(0, 9)
      .map(describeMember)
      .join(' + '),
  ) || 'nothing'

/** A story in a link may hold any action, so nothing here counts on a payload's shape. */
function describeMember({ type, payload }: Action): string {
  const { from, to, value } = Object(toJson(payload))
  const isTransfer = type === 'Transfer' && [from, to, value].every(isText)
  return clip(isTransfer ? `${from} → ${to} ${value}` : type)
}

export function memoOf({ payload }: Action): string | undefined {
  const { memo } = Object(payload)
  return isText(memo) ? clip(memo) : undefined
}

const isText = (value: unknown): value is string => typeof value === 'string'
