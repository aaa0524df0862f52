/** 25 MiB, in characters. The largest valid block fits, with the hashes of its transactions. */
export const MAX_MESSAGE_LENGTH = 26_214_400

/** A reply stops growing at 1 MiB, or at this many blocks. */
export const BATCH_LENGTH = 1_048_576
export const BLOCKS_PER_BATCH = 100

/** The most transactions, or hashes of them, in one message. */
export const MAX_LIST = 100_000
export const MAX_LOCATOR = 100

/** Blocks that wait for a parent: so many, and 32 MiB of messages. */
export const MAX_PARENTLESS = 64
export const MAX_PARENTLESS_LENGTH = 33_554_432

/** How many blocks that break its rules a node remembers, so as not to ask for them again. */
export const MAX_REFUSED_BLOCKS = 10_000

/** Pending transactions from peers: so many by default, and 64 MiB. */
export const DEFAULT_MAX_PENDING = 10_000
export const MAX_PENDING_BYTES = 67_108_864

/** When there is no room, a transaction that has waited for this many blocks gives way. */
export const STALE_AFTER_BLOCKS = 16

/** Once its contract has rejected a transaction this often, a node stops asking peers for it. */
export const MAX_REJECTIONS_EACH = 3
