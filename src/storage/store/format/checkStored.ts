// Checksums find accidents. These find a log that another program wrote, or a bug of ours, while
// it can still be refused as a whole.

import { isCount, isObject } from '../../../core/checks.js'
import { isKey } from '../../../state/surface.js'
import type { Step } from '../../../store/surface.js'

type Test = (value: unknown) => boolean

const isText: Test = (value) => typeof value === 'string'
const isStart: Test = (value) => isText(value) || isCount(value)
const optional = (test: Test) => (value: unknown) => value === undefined || test(value)
const listOf = (test: Test) => (value: unknown) => Array.isArray(value) && value.every(test)
const fields = (tests: Record<string, Test>) => (value: unknown) =>
  isObject(value) && Object.entries(tests).every(([key, test]) => test(value[key]))

/** A function, so that a bundle without storage can leave it all out. */
function shapes() {
  const ref = fields({ number: Number.isInteger, hash: isText })
  const sender = { from: optional(isText), nonce: optional(isCount) }
  const actions = listOf(fields({ type: isText, hash: optional(isText) }))
  const block = fields({ number: isCount, hash: isText, actions })
  const patches = listOf(fields({ op: isText, path: listOf(isKey) }))
  const place = optional(fields({ blockNumber: isCount, blockHash: isText }))
  const line = fields({ end: ref, orphans: listOf(isText) })
  const notes: [RegExp, Test][] = [
    [
      /^store manifest$/,
      fields({
        reducers: listOf(isText),
        upgrades: optional((all) => isObject(all) && Object.values(all).every(listOf(isStart))),
        fromBlock: Number.isInteger,
        firstBlock: optional(isCount),
        source: optional(fields({ reads: optional(listOf(isText)) })),
        historyEnd: optional(ref),
        replay: optional(fields({ count: isCount, end: ref })),
      }),
    ],
    [
      /^transactions /,
      fields({
        hash: isText,
        order: isCount,
        ...sender,
        expect: optional(actions),
        receipt: place,
        rival: place,
        seenIn: place,
      }),
    ],
    [/^actions \d+ /, (value) => value === 'unknown' || actions([value])],
    [/^code /, listOf(isText)],
    [/^effects (history|replay)$/, line],
    [/^effects block \d+ /, block],
    [/^effects progress \d+ /, fields({ done: isCount, failed: optional(listOf(isCount)) })],
    [/^effects failed:\d+ \d+ /, (value) => value === true],
    [/^sink cursor$/, fields({ lastId: isCount })],
    [/^sink \d+$/, fields({ id: isCount, patches })],
  ]
  return { block, patches, notes }
}

export function checkStored(
  steps: readonly Step[],
  kinds: Map<string, Map<string, unknown>>,
): void {
  const { block, patches, notes } = shapes()
  for (const [index, step] of steps.entries()) {
    const follows = index === 0 || step.block?.number > (steps[index - 1] as Step).block.number
    if (!block(step.block) || !follows || !patches(step.writes.getPatches()))
      throw new Error(`step ${index + 1} is not a block with its patches`)
  }
  for (const [kind, saved] of kinds) {
    for (const [key, value] of saved) {
      const name = isText(kind) && isText(key) ? `${kind} ${key}` : ''
      const [, fits] = notes.find(([pattern]) => pattern.test(name)) ?? []
      const isWhole =
        (kind !== 'transactions' || (value as { hash?: string })?.hash === key) &&
        (!name.startsWith('effects block') || saved.has(key.replace('block', 'progress')))
      if (!fits?.(value) || !isWhole)
        throw new Error(`the note "${name.slice(0, 80)}" is not as the format has it`)
    }
  }
}
