/** Values filed under keys, so that those of one key are found without reading the others. */
export interface Groups<Key, Value> {
  /** In the order that they were added. */
  get(key: Key): ReadonlySet<Value>
  add(key: Key, value: Value): void
  delete(key: Key, value: Value): void
  /** For keys that are heights: the values from `first` to `last`, in no set order. */
  between(first: number, last: number): Value[]
}

export function createGroups<Key, Value>(): Groups<Key, Value> {
  const groups = new Map<unknown, Set<Value>>()
  let highest = -1

  return {
    get: (key) => groups.get(key) ?? new Set(),
    add(key, value) {
      groups.set(key, (groups.get(key) ?? new Set<Value>()).add(value))
      if (typeof key === 'number') highest = Math.max(highest, key)
    },
    delete(key, value) {
      const group = groups.get(key)
      if (group?.delete(value) && group.size === 0) groups.delete(key)
    },
    between(first, last) {
      const length = Math.min(last, highest) - first + 1
      // Whichever are fewer: the heights asked for, or those in use.
      const heights =
        length < groups.size
          ? Array.from({ length }, (_, index) => first + index)
          : ([...groups.keys()] as number[]).filter((key) => key >= first && key <= last)
      return heights.flatMap((height) => [...(groups.get(height) ?? [])])
    },
  }
}

export const chunksOf = <T>(list: readonly T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(list.length / size) }, (_, index) =>
    list.slice(index * size, (index + 1) * size),
  )
