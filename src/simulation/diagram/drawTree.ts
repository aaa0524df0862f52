import type { Block } from '../../chain/surface.js'
import { hasMembers, membersOf, revertReasonOf } from '../../core/batch.js'
import { check, checkOptions, isFunction } from '../../core/checks.js'
import { oneLine } from '../../core/text.js'
import type { Action } from '../../core/types.js'
import { type Branching, type Drawable, readTree, type Tree, type TreeBlock } from './tree.js'

const MAX_TYPES_SHOWN = 3

/** The options of `drawTree`. */
export interface DrawOptions<B = Block> {
  /** Default: `'text'`. */
  format?: 'text' | 'mermaid'
  /** The hash of the head. Default: the chain's head, or the first of the highest blocks. */
  head?: string
  /** The words for a block. Default: its number, the start of its hash, and its actions' types. */
  label?: (block: B) => string
}

/**
 * Draws a chain with its orphans, a network with each node's head, or any list of blocks, as text or as a Mermaid flowchart.
 *
 * @example
 * console.log(drawTree(chain))
 */
export function drawTree<B extends TreeBlock = Block>(
  blocks: Drawable<B>,
  options: DrawOptions<B> = {},
): string {
  checkOptions('drawTree', options, ['format', 'head', 'label'])
  const {
    format = 'text',
    head,
    label = (block: B) => labelOf(block, block.hash.slice(0, 10)),
  } = options
  check(format === 'text' || format === 'mermaid', 'format', "'text' or 'mermaid'", format)
  check(isFunction(label), 'label', 'a function', label)
  const draw = format === 'text' ? drawText : drawMermaid
  return draw(readTree(blocks, head), (block) => oneLine(String(label(block))))
}

/** As in `#2 A2 {Transfer, Vote}`. */
export function labelOf(
  block: TreeBlock,
  name: string,
  words = block.actions?.map(wordFor) ?? [],
): string {
  const list = firstFew(words).join(', ')
  return `#${block.number} ${name}${list && ` {${list}}`}`
}

/** A transaction's type, or its members' types, as in `Sync+Swap`. */
export function wordFor(transaction: Action): string {
  if (!hasMembers(transaction) || !transaction.payload) return transaction.type
  if (revertReasonOf(transaction) !== undefined) return 'reverted'
  const types = membersOf(transaction).map(({ type }) => type)
  return firstFew(types).join('+') || 'nothing'
}

function firstFew(words: readonly string[]): string[] {
  const more = words.length > MAX_TYPES_SHOWN ? [`${words.length - MAX_TYPES_SHOWN} more`] : []
  return [...words.slice(0, MAX_TYPES_SHOWN), ...more]
}

/** One block a line, oldest first. A side branch is indented under the block that it leaves. */
function drawText<B extends TreeBlock>({ roots }: Tree<B>, label: (block: B) => string): string {
  const lines: string[] = []

  // Only side branches recurse. Each is shorter than the branch that it leaves, so they nest little.
  function drawBranch(first: Branching<B>, firstPrefix: string, prefix: string): void {
    for (let node: Branching<B> | undefined = first; node; node = node.children.at(-1)) {
      const dot = node.isWinning ? '●' : '○'
      lines.push(
        `${node === first ? firstPrefix : prefix}${dot} ${label(node.block)}${node.marks.length > 0 ? `  ← ${node.marks.join(', ')}` : ''}`,
      )
      for (const side of node.children.slice(0, -1)) drawBranch(side, `${prefix}├─`, `${prefix}│ `)
    }
  }
  for (const root of roots) {
    if (lines.length > 0) lines.push('')
    drawBranch(root, '', '')
  }
  return lines.join('\n')
}

function drawMermaid<B extends TreeBlock>({ all }: Tree<B>, label: (block: B) => string): string {
  const ids = new Map(all.map((node, index) => [node, `b${index}`]))
  const lines = all.map((node) => {
    const text = escapeForMermaid(
      `${label(node.block)}${node.marks.length > 0 ? ` (${node.marks.join(', ')})` : ''}`,
    )
    const link = node.parent ? `${ids.get(node.parent)} ${node.isWinning ? '-->' : '-.->'} ` : ''
    return `${link}${ids.get(node)}["${text || ' '}"]${node.isWinning ? '' : ':::orphan'}`
  })
  return ['flowchart LR', ...lines, 'classDef orphan stroke-dasharray: 4 3'].join('\n  ')
}

/** Mermaid reads quotes, HTML, Markdown and directives even inside a label, but not their codes. */
const escapeForMermaid = (text: string): string =>
  text.replace(/[^\p{L}\p{N} ,(){}]/gu, (character) => `#${character.codePointAt(0)};`)
