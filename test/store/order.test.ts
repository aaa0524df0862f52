import { table, UsageError } from 'chainfold'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { SharedRows } from '../../src/state/table/SharedRows.js'
import { stage } from '../helpers/staging.js'

const numbered = (count) => table(Array.from({ length: count }, (_, key) => [key, key]))
const keysOf = (rows) => Array.from(rows, ([key]) => key)

test('gives the ranges of a sorted list, in handlers and on old versions, as keys come and go', () => {
  const key = fc.integer({ min: -5, max: 6000 })
  const end = fc.option(key, { nil: undefined })
  const range = fc.record({ from: end, to: end, reverse: fc.boolean() })
  // Runs of keys, so that whole nodes fill up and empty.
  const write = fc.tuple(fc.constantFrom('set', 'delete'), key, fc.nat(200))
  const writes = fc.array(write, { maxLength: 3 })
  const step = fc.record({ undo: fc.nat(3), writes, range, peek: fc.nat() })
  function expectRange(rows, map, options) {
    const { from = -99, to = 9999, reverse } = options
    const inside = [...map].filter(([k]) => k >= from && k <= to).sort(([a], [b]) => a - b)
    expect([...rows.range(options)].join(' ')).toBe((reverse ? inside.reverse() : inside).join(' '))
  }

  const property = fc.property(fc.array(step, { minLength: 8, maxLength: 12 }), (steps) => {
    const { mine, undo, state } = stage({ rows: numbered(4090) })
    const branch = [new Map(state().rows)]
    const versions = [[state().rows, branch[0]]]
    for (const [turn, { undo: depth, writes, range, peek }] of steps.entries()) {
      if (depth < branch.length) undo(branch.splice(branch.length - depth).length)
      const map = new Map(branch.at(-1))
      mine(({ rows }) => {
        for (const [method, first, count] of writes) {
          for (let k = first; k < first + count; k++)
            for (const to of [rows, map]) to[method](k, turn)
          expectRange(rows, map, range)
        }
      })
      branch.push(map)
      versions.push([state().rows, map])
      expectRange(...versions[peek % versions.length], range)
      expectRange(state().rows, map, {})
    }
  })
  fc.assert(property, { seed: 1, numRuns: 20 })
})

test('puts numbers before strings, and gives nothing from an empty table or a backward range', () => {
  const rows = table(['b', 10n, 'a', 2, 2n].map((key) => [key, 0]))
  expect(keysOf(rows.range({ from: 2n, to: 'a' }))).toEqual([2n, 10n, 'a'])
  expect(keysOf(rows.range({ to: 10, reverse: true }))).toEqual([2n, 2])
  expect(keysOf(rows.range({ from: 'b', to: 'a' }))).toEqual([])
  expect(keysOf(table().range({ from: 1, reverse: true }))).toEqual([])
})

test('hands a handler drafts, and skips the rows that its loop deletes or adds', () => {
  const { mine, state } = stage({ rows: table([1, 3, 5].map((key) => [key, { seen: false }])) })
  mine(({ rows }) => {
    for (const [key, row] of rows.range({ from: 1 })) {
      row.seen = true
      rows.delete(3)
      rows.set(key + 1, { seen: false })
    }
  })
  expect(Array.from(state().rows, ([key, { seen }]) => `${key} ${seen}`)).toEqual([
    '1 true',
    '2 false',
    '5 true',
    '6 false',
  ])
})

test.each([[{ form: 1 }], [{ from: null }], [{ to: Number.NaN }], [{ reverse: 'yes' }], [5]])(
  'refuses range(%o) before it is read',
  (options) => expect(() => table().range(options)).toThrow(UsageError),
)

test('does not sort again for one new key', () => {
  const { mine, state } = stage({ rows: numbered(1000) })
  const sort = vi.spyOn(Array.prototype, 'sort')
  const bigSorts = () => sort.mock.contexts.filter(({ length }) => length > 100).length
  mine(({ rows }) => rows.set(-1, 0))
  expect(bigSorts()).toBe(0)
  for (const key of [-2, -3, -4]) {
    mine(({ rows }) => rows.set(key, 0))
    expect(state().rows.range().next().value).toEqual([key, 0])
  }
  expect(bigSorts()).toBe(1)
  sort.mockRestore()
})

test('reads two states by turns without playing the blocks between them each time', () => {
  const { mine, state } = stage({ rows: numbered(100) })
  const old = state().rows
  for (let key = 0; key < 50; key++) mine(({ rows }) => rows.set(key, 'new'))
  const put = vi.spyOn(SharedRows.prototype, 'put')
  for (let key = 0; key < 100; key++) {
    expect([old.get(key), state().rows.get(key)]).toEqual([key, key < 50 ? 'new' : key])
  }
  expect(put).toHaveBeenCalledTimes(50)
  put.mockRestore()
})
