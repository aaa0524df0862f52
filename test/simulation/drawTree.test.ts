import { createChain, drawTree } from 'chainfold'
import { expect, test } from 'vitest'

/** `B2:A1` is block B2 on A1. */
const blocksOf = (text) =>
  text.split(' ').map((pair) => {
    const [hash, parentHash] = pair.split(':')
    return { hash, parentHash, number: Number(hash.slice(1)) }
  })
const label = ({ hash }) => hash
const tangle = blocksOf('D3:C2 A0:none A1:A0 A2:A1 A3:A2 B1:A0 B2:B1 C2:B1 E1:A0')

test('draws forks of forks as text, with the head on the trunk', () => {
  expect(drawTree(tangle, { label, head: 'A2' }).split('\n')).toEqual([
    '● A0',
    '├─○ E1',
    '├─○ B1',
    '│ ├─○ B2',
    '│ ○ C2',
    '│ ○ D3',
    '● A1',
    '● A2  ← head',
    '○ A3',
  ])
})

test('draws the same tree as Mermaid', () => {
  expect(
    drawTree(blocksOf('A0:none A1:A0 B1:A0'), { label, format: 'mermaid' }).split('\n  '),
  ).toEqual([
    'flowchart LR',
    'b0["A0"]',
    'b0 --> b1["A1 (head)"]',
    'b0 -.-> b2["B1"]:::orphan',
    'classDef orphan stroke-dasharray: 4 3',
  ])
})

test("takes a chain's orphans and head, even when the head is not the highest block", () => {
  const chain = createChain()
  chain.mine(['A', 'B', 'C', 'D', 'E'].map((type) => ({ type })))
  chain.mine([])
  chain.reorg({ depth: 2, blocks: [[]] })
  expect(
    drawTree(chain)
      .replace(/0x[0-9a-f]{8}/g, 'hash')
      .split('\n'),
  ).toEqual(['● #0 hash', '├─○ #1 hash {A, B, C, 2 more}', '│ ○ #2 hash', '● #1 hash  ← head'])
})

test('draws lists with gaps, repeats and cycles, and an empty one', () => {
  expect(drawTree(blocksOf('A5:A6 A6:A5 A6:A5 A9:A8'), { label })).toBe(
    '○ A5\n○ A6\n\n● A9  ← head',
  )
  expect(drawTree([])).toBe('')
})

test('draws 100,000 blocks with a fork at each height', () => {
  const blocks = Array.from({ length: 50_000 }, (_, at) =>
    blocksOf(`A${at + 1}:A${at} B${at + 1}:A${at}`),
  ).flat()
  expect(drawTree(blocks, { label }).match(/[●○]/g)).toHaveLength(100_000)
})

test("keeps users' text as text", () => {
  const hostile = () => '"]\n%%{init}%% <b>`x`</b> #9; \u001b[2J é'
  const [block] = tangle
  expect(drawTree([block], { label: hostile })).toBe(
    '● "] %%{init}%% <b>`x`</b> #9;  [2J é  ← head',
  )
  expect(drawTree([block], { label: hostile, format: 'mermaid' }).split('\n')[1]).toMatch(
    /^ {2}b0\["([\p{L}\d (){}]|#\d+;)+"\]$/u,
  )
})

test.each([
  [{}, {}, /a chain, a network, or an array of blocks/],
  [[{ hash: 'x', number: 1n }], {}, /each block's number must be .* but got 1n/],
  [tangle, { head: 'Z9' }, /head must be the hash of one of the blocks/],
  [tangle, { format: 'svg' }, /'text' or 'mermaid'/],
])('refuses bad input (%#)', (blocks, options, message) => {
  expect(() => drawTree(blocks, options)).toThrow(message)
})
