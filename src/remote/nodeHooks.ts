import { createSeam } from '../core/seam.js'
import type { SourceBlock } from '../core/types.js'
import type { Cancellation } from '../core/waiting.js'
import type { RangeSplitter, Span } from './ranges.js'
import type { Branch, Followed } from './types.js'

/** What an `rpcSource` adds to following, so that this folder need know nothing of Ethereum. */
export interface NodeHooks {
  /** Called once for each store. */
  createGuard(store: Followed): ChainGuard
  findGuard(branch: Branch): ChainGuard | undefined
  /** Reads these blocks side by side, so that the walk by hash finds them ready. Each height is read once, unless it `isFork`. */
  prefetch(span: Span, cancellation?: Cancellation, isFork?: boolean): Promise<void>
  /** A node splits its ranges by itself, with this. */
  readonly splitter?: RangeSplitter
  /** Whether asking again would only cost more requests. */
  isHopeless(error: unknown): boolean
}

/** Both throw if the node is not on the chain that the store began on. */
export interface ChainGuard {
  checkHead(head: SourceBlock, cancellation?: Cancellation): Promise<void>
  /** For blocks that were read by number, which their hashes do not tie to a head. */
  checkAgain(cancellation?: Cancellation): Promise<void>
}

export const nodeSeam = /* @__PURE__ */ createSeam<NodeHooks>('node')
