import type { TableKey } from './types.js'

const MAX_WIDTH = 64

/**
 * The keys of a table in order, as a B-tree that never changes: an edit copies one path and shares
 * the rest. So each version of a table can keep its own.
 */
export interface SortedKeys {
  /** Above the leaves, the lowest key of each child. */
  readonly keys: readonly TableKey[]
  readonly children?: readonly SortedKeys[]
}

/** Key order, because a Map's own order depends on which blocks were applied and then undone. */
export function compareKeys(a: TableKey, b: TableKey): number {
  if ((typeof a === 'string') !== (typeof b === 'string')) return typeof a === 'string' ? 1 : -1
  if (a < b) return -1
  if (a > b) return 1
  if (a === b) return 0
  // Only a number and the bigint of the same value get this far.
  return typeof a === 'number' ? -1 : 1
}

export const sortKeys = (keys: Iterable<TableKey>): SortedKeys =>
  rootOf(leavesOf([...keys].sort(compareKeys)))

/** The same keys, with this one among them or not. */
export const withKey = (tree: SortedKeys, key: TableKey, isPresent: boolean): SortedKeys =>
  rootOf(edit(tree, key, isPresent))

/** The keys from `start` on, which need not be one of them. */
export function* walkKeys(
  { keys, children }: SortedKeys,
  start: TableKey | undefined,
  reverse: boolean,
): Generator<TableKey> {
  let index = reverse ? keys.length - 1 : 0
  if (start !== undefined) index = lastUpTo(keys, start)
  if (!reverse && (index < 0 || (!children && start !== undefined && keys[index] !== start)))
    index++
  for (; index >= 0 && index < keys.length; index += reverse ? -1 : 1) {
    if (children) yield* walkKeys(children[index] as SortedKeys, start, reverse)
    else yield keys[index] as TableKey
  }
}

/** The nodes that take this one's place: none once it is empty, and two once it is too wide. */
function edit({ keys, children }: SortedKeys, key: TableKey, isPresent: boolean): SortedKeys[] {
  const index = lastUpTo(keys, key)
  if (children) {
    const [copy, at] = [[...children], Math.max(index, 0)]
    copy.splice(at, 1, ...edit(children[at] as SortedKeys, key, isPresent))
    return parentsOf(copy)
  }
  const copy = [...keys]
  if (isPresent && keys[index] !== key) copy.splice(index + 1, 0, key)
  if (!isPresent && keys[index] === key) copy.splice(index, 1)
  return leavesOf(copy)
}

/** The place of the last key that is not above `key`, or -1. */
function lastUpTo(keys: readonly TableKey[], key: TableKey): number {
  let [low, high] = [0, keys.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (compareKeys(keys[middle] as TableKey, key) <= 0) low = middle + 1
    else high = middle
  }
  return low - 1
}

const leavesOf = (keys: TableKey[]): SortedKeys[] => split(keys).map((part) => ({ keys: part }))

const parentsOf = (nodes: SortedKeys[]): SortedKeys[] =>
  split(nodes).map((children) => ({
    keys: children.map(({ keys }) => keys[0] as TableKey),
    children,
  }))

const rootOf = (nodes: SortedKeys[]): SortedKeys =>
  nodes.length > 1 ? rootOf(parentsOf(nodes)) : (nodes[0] ?? { keys: [] })

function split<Item>(items: Item[]): Item[][] {
  const width = Math.ceil(items.length / Math.ceil(items.length / MAX_WIDTH))
  const parts: Item[][] = []
  for (let at = 0; at < items.length; at += width) parts.push(items.slice(at, at + width))
  return parts
}
