import { revertReasonOf } from '../../core/batch.js'
import { isSame } from '../../core/isSame.js'
import type { Receipt, Sender, SourceBlock } from '../../core/types.js'
import type { Records } from '../../store/internals.js'
import { placeOf } from './entries.js'
import type { Facts, Place } from './types.js'

/** The facts of all tracked transactions, oldest first, and how blocks change them. */
export interface Ledger {
  readonly all: ReadonlyMap<string, Facts>
  /** Adds the hash if it is new. */
  amend(hash: string, change: Partial<Facts>): void
  remove(hash: string): void
  rivalsOf(sender: Sender): Facts[]
  /** Notes which transactions these blocks hold or replace. */
  read(blocks: Iterable<SourceBlock>, among?: readonly Facts[]): void
  /** Notes which of them no fork can move any more. */
  finalize(finalNumber: number): void
  /** Forgets what the blocks that have left the branch said. */
  unread(hasLeft: (place: Place, facts: Facts) => boolean): void
}

const claimOf = ({ from, nonce }: Sender): string | undefined =>
  from === undefined || nonce === undefined ? undefined : `${nonce}:${from}`

/** `givesReceipts` is for a source whose blocks may hold a transaction that reverted. */
export function createLedger(
  records: Records<Facts> | undefined,
  givesReceipts: boolean,
  onChange: () => void,
): Ledger {
  const saved = [...(records?.saved ?? [])].sort(([, a], [, b]) => a.order - b.order)
  const all = new Map(saved)
  let lastOrder = saved.at(-1)?.[1].order ?? 0

  const claimants = new Map<string | undefined, Set<string>>()

  function index(before: Facts | undefined, after: Facts | undefined): void {
    const [old, claim] = [before && claimOf(before), after && claimOf(after)]
    if (before) claimants.get(old)?.delete(before.hash)
    if (claimants.get(old)?.size === 0) claimants.delete(old)
    if (after && claim)
      claimants.set(claim, (claimants.get(claim) ?? new Set<string>()).add(after.hash))
  }
  for (const facts of all.values()) index(undefined, facts)

  function amend(hash: string, change: Partial<Facts>): void {
    const before = all.get(hash)
    const isNew = ([key, value]: [string, unknown]): boolean =>
      !isSame(before?.[key as keyof Facts], value)
    if (before && !Object.entries(change).some(isNew)) return
    const facts = { ...(before ?? { hash, order: ++lastOrder }), ...change }
    records?.set(hash, facts)
    all.set(hash, facts)
    index(before, facts)
    onChange()
  }

  function read(
    blocks: Iterable<SourceBlock>,
    among = [...all.values()] as readonly Facts[],
  ): void {
    const open = new Set(among.filter((facts) => !placeOf(facts)).map(({ hash }) => hash))
    for (const block of blocks) {
      if (open.size === 0) return
      const place = { blockNumber: block.number, blockHash: block.hash }
      for (const action of block.actions) {
        const { hash = '', from, nonce } = action
        if (open.delete(hash)) {
          const revertReason = revertReasonOf(action)
          const receipt: Receipt =
            revertReason === undefined
              ? { ...place, status: 'success' }
              : { ...place, status: 'reverted', revertReason }
          const landed = { receipt, transaction: action, rejection: undefined }
          const sender = from === undefined ? {} : { from, nonce }
          amend(hash, givesReceipts ? { seenIn: place } : { ...landed, ...sender })
        }
        for (const other of [...(claimants.get(claimOf(action)) ?? [])])
          if (open.delete(other)) amend(other, { rival: { hash, ...place } })
      }
    }
  }

  return {
    all,
    amend,
    remove(hash) {
      index(all.get(hash), undefined)
      if (!all.delete(hash)) return
      records?.set(hash, undefined)
      onChange()
    },
    rivalsOf(sender) {
      const hashes = [...(claimants.get(claimOf(sender)) ?? [])]
      return hashes.map((hash) => all.get(hash) as Facts).sort((a, b) => a.order - b.order)
    },
    read,
    finalize(finalNumber) {
      for (const facts of all.values())
        if ((placeOf(facts)?.blockNumber ?? Infinity) <= finalNumber)
          amend(facts.hash, { isFinal: true })
    },
    unread(hasLeft) {
      for (const facts of all.values()) {
        const place = placeOf(facts)
        if (place && hasLeft(place, facts))
          amend(facts.hash, {
            receipt: undefined,
            rival: undefined,
            seenIn: undefined,
            isFinal: undefined,
          })
      }
    },
  }
}
