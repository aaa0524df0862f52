import type { InvalidActionError } from '../core/errors.js'
import { SEAM } from '../core/seam.js'
import type { Action, HeadChange, Transaction } from '../core/types.js'

/** Everything that a block's hash covers. */
export interface Header {
  readonly number: number
  readonly parentHash: string
  /** Seconds since genesis. Never read from a clock. */
  readonly timestamp: number
  /** How many leading zero bits the hash must have. */
  readonly difficulty: number
  readonly merkleRoot: string
  /** Keeps two blocks with the same parent and transactions apart. */
  readonly salt: string
  readonly miner?: string
  readonly nonce: number
}

/** A block of a chain: frozen plain data. */
export interface Block extends Header {
  readonly hash: string
  readonly actions: readonly Transaction[]
}

/** The branch that a new block extends. Rules look here, and never at the head. */
export interface Ancestry {
  readonly parent: Block
  /** The block of this branch with that number, from 0 to the parent's. */
  getAncestor(number: number): Block
}

/** Decides who may make a block, and how much it counts. */
export interface Consensus {
  /** Plain data that goes into genesis, so that chains with other rules share no blocks. */
  readonly rules: unknown
  /** Chooses the fields of the next block, given what the caller of `mine` asked for. */
  prepare(
    ancestry: Ancestry,
    request: Partial<Pick<Header, 'miner' | 'timestamp'>>,
  ): Pick<Header, 'difficulty' | 'miner' | 'timestamp'>
  /** Tries `count` nonces from the header's on, and returns the first that seals it, if any. */
  seal(header: Header, count: number): number | undefined
  /** Throws `InvalidBlockError` when the header breaks the rules. The chain checks the hash. */
  verify(header: Header & { readonly hash: string }, ancestry: Ancestry): void
  /** What the block adds to its branch in fork choice. */
  work(header: Header): bigint
  /** For a consensus that takes turns. A network asks it who makes a block, and when. */
  readonly slots?: {
    /** Slot n is at n times this. */
    readonly seconds: number
    proposerOf(slot: number): string
  }
}

/** What a contract knows of a block: the fields that are settled before its actions are. */
export type ContractBlock = Pick<Header, 'number' | 'parentHash' | 'timestamp' | 'miner'>

/** A redux reducer that throws on a transaction that breaks the chain's rules. */
export type Contract<State = unknown> = {
  // As a method it also takes a reducer of narrower actions, and as a Pick one of redux's.
  reduce(state: never, action: Pick<Action, keyof Action>, block: ContractBlock): State
}['reduce']

/** A chain's rules about transactions. None is part of genesis, so peers can disagree about them. */
export interface ChainRules<State = unknown> {
  /** A reducer: a transaction that it throws on cannot be in a block. */
  contract?: Contract<State>
  /** Throws to refuse a transaction, wherever it comes from. It runs once for each, and gets no state. */
  verify?(transaction: Transaction): void
  /** A miner takes the highest first. Of two with one sender and nonce, the higher stays pending. */
  priority?(transaction: Transaction): number | bigint
  /** A block with more transactions is invalid. */
  maxActions?: number
}

/** The options of a chain, checked. */
export interface Rules extends ChainRules {
  readonly consensus: Consensus
}

/** A pending transaction that the contract refused. It has left the mempool. */
export interface Rejection {
  readonly transaction: Transaction
  /** Its `cause` is what the contract threw. */
  readonly error: InvalidActionError
}

/** A change to the mempool that no head change explains. Later versions may add types. */
export type PendingChange =
  | { readonly type: 'submitted'; readonly transaction: Transaction }
  | ({ readonly type: 'rejected' } & Rejection)

/** The options of `createChain`. */
export interface ChainOptions<State = unknown> extends ChainRules<State> {
  /** Decides every hash after genesis. Peers need different seeds. Default: 0. */
  seed?: number | string
  /** Short for `consensus: proofOfWork({ difficulty })`. Default: 4. */
  difficulty?: number
  consensus?: Consensus
}

/** The options of `chain.mine`. */
export interface MineOptions {
  /** The hash of the block to build on. Default: the head. */
  parent?: string
  miner?: string
  /** In seconds, and not before the parent's. Default: one block time after the parent's. */
  timestamp?: number
}

/** The options of `chain.mineBlock`. */
export interface MineBlockOptions extends MineOptions {
  /** An `AbortSignal`. Aborting rejects with its reason. */
  signal?: { throwIfAborted(): void }
  /** Called every few milliseconds with the number of nonces tried so far. */
  onProgress?: (progress: { attempts: number }) => void
}

/** How many blocks `chain.reorg` reverts, and what takes their place. */
export interface ReorgOptions {
  /** How many blocks to revert. */
  depth: number
  /** The new branch, one list of actions for each block. Default: `depth + 1` empty blocks. */
  blocks?: readonly (readonly Action[])[]
  /** In seconds, one for each new block. Default: each is one block time after its parent. */
  timestamps?: readonly number[]
  /** Of every new block. */
  miner?: string
}

/** A deterministic blockchain in memory. `State` is that of its `contract`. */
export interface Chain<State = unknown> {
  readonly seed: number | string
  /** Solves a block and adds it. Without a list, it takes the pending transactions. */
  mine(actions?: readonly Action[], options?: MineOptions): Block
  /** Solves a block without adding it, and without blocking the event loop. */
  mineBlock(actions?: readonly Action[], options?: MineBlockOptions): Promise<Block>
  /** Validates a block and adds it. A known block changes nothing. */
  addBlock(block: Block): void
  /** Validates and adds a whole branch, genesis first. True if it had more work and won. */
  replaceChain(blocks: readonly Block[]): boolean
  /** Replaces the newest blocks, whichever branch has more work. */
  reorg(options: ReorgOptions): HeadChange<Block>
  /** Makes any known block the head, whichever branch has more work. */
  setHead(hash: string): HeadChange<Block>
  /** Puts an action in the mempool, in place of a pending one with its `from` and `nonce`. */
  submit<A extends Action>(action: A): A & Transaction
  /** Takes a transaction out of the mempool, and says whether it was there. */
  drop(hash: string): boolean
  /** The mempool, in the order that it will be mined. */
  getPending(): Transaction[]
  /** The last 1,000 pending transactions that the contract refused, oldest first. */
  getRejected(): Rejection[]
  getLastBlock(): Block
  /** The winning branch, genesis first. */
  getBlocks(): Block[]
  /** The blocks off the winning branch, parents before their children. */
  getOrphans(): Block[]
  /** By number, a block of the winning branch. By hash, an orphan too. */
  getBlock(numberOrHash: number | string): Block | undefined
  /** Calls the listener after each head change. Returns a function that unsubscribes. */
  subscribe(listener: (change: HeadChange<Block>) => void): () => void
  /** Calls the listener for each transaction that is submitted, or that the contract refuses. */
  subscribePending(listener: (change: PendingChange) => void): () => void
  /** Only its type is public: it tells a provider's functions what `state` is. */
  readonly [SEAM]: { carry?(state: State): void }
}
