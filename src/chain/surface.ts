export type { Site } from './builder.js'
export type { CallHook } from './calls.js'
export { claimsOf } from './claims.js'
export { asContractBlock, type Progress, runTransaction } from './contract.js'
export { createChain } from './createChain.js'
export { chainSeam, checkChain, internalsOfChain, wrapChain } from './internals.js'
export { MAX_MINER_LENGTH } from './limits.js'
export { createMempool, type Mempool } from './mempool.js'
export { createNotifier, type Topic } from './notifier.js'
export {
  CHAIN_OPTIONS,
  checkTimestamps,
  RULE_OPTIONS,
  readChainOptions,
  readRules,
} from './options.js'
export { type ProofOfStakeOptions, proofOfStake } from './proofOfStake.js'
export { proofOfWork } from './proofOfWork.js'
export { hashHeader } from './proofs.js'
export { findShapeProblem, readTransactions, refuseAction, sizeOf } from './transactions.js'
export type {
  Block,
  Chain,
  ChainOptions,
  ChainRules,
  Consensus,
  Contract,
  ContractBlock,
  MineOptions,
  PendingChange,
} from './types.js'
export { FIELD_RULES } from './validation.js'
