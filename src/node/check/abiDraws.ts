import { actionsOf, BATCH, batch } from '../../core/batch.js'
import { createRandom, type Random } from '../../core/random.js'
import type { Action } from '../../core/types.js'
import type { ContractEvents } from '../../ethereum/abi/contracts.js'
import { areNamed } from '../../ethereum/abi/parameters.js'
import type { Event } from '../../ethereum/abi/readAbi.js'
import { spellPayload } from '../../ethereum/abi/spellPayload.js'
import type { Hex } from '../../ethereum/hex.js'
import { ZERO_ADDRESS } from '../../ethereum/provider/addresses.js'
import { type Draws, pickFrom } from '../../testing/draws.js'
import { drawHex, drawValues } from './drawValue.js'
import { type Creation, findCreations } from './factories.js'

const BATCH_CHANCE = 0.25
const MINT_CHANCE = 0.3

type Fields = Record<string | number, unknown>
type Kind = { readonly contract: ContractEvents; readonly event: Event }

/** Draws the contracts' events. A factory's child logs only after it has been created, and is created once. */
export function abiDraws(contracts: readonly ContractEvents[]): Draws {
  const creations = findCreations(contracts)
  const kinds = contracts.flatMap((contract) =>
    contract.events.map((event) => ({ contract, event })),
  )
  const creationAt = ({ event }: Kind): Creation | undefined =>
    creations.find((each) => each.event === event)
  const parentOf = (contract: ContractEvents): Creation | undefined =>
    creations.find(({ child }) => child === contract)
  /** For a contract with no address, the one instance that all stories share. */
  const addressesOf = (contract: ContractEvents): readonly Hex[] =>
    contract.addresses ?? [drawHex(20, createRandom('child', contracts.indexOf(contract)))]
  const keyOf = ({ event, index }: Creation): string | number =>
    areNamed(event.inputs) ? (event.inputs[index]?.name as string) : index

  function kindOf({ type, address }: Action): Kind {
    const named = kinds.filter(({ contract, event }) => contract.prefix + event.type === type)
    const here = named.find(({ contract }) => contract.addresses?.includes(address as Hex))
    return here ?? (named.find(({ contract }) => !contract.addresses) as Kind)
  }

  function draw(kind: Kind, random: Random, address?: Hex, child?: Hex, isMint = false): Action {
    const { contract, event } = kind
    const values = drawValues(event.inputs, random) as Fields
    const creation = creationAt(kind)
    if (creation) values[keyOf(creation)] = child ?? drawHex(20, random)
    if (
      event.name === 'Transfer' &&
      event.inputs[0]?.type === 'address' &&
      (isMint || random() < MINT_CHANCE)
    )
      values[Object.keys(values)[0] as string] = ZERO_ADDRESS
    const payload = spellPayload(event, values)
    return {
      type: contract.prefix + event.type,
      payload,
      address: address ?? pickFrom(addressesOf(contract), random),
    }
  }

  const create = ({ factory, event }: Creation, child: Hex, random: Random): Action =>
    draw({ contract: factory, event }, random, undefined, child)

  /** It may come with the event that creates its contract. */
  function drawEvent(random: Random): Action[] {
    const kind = pickFrom(kinds, random)
    const parent = parentOf(kind.contract)
    if (!parent || kind.contract.addresses || random() < 0.7) return [draw(kind, random)]
    const child = drawHex(20, random)
    return [create(parent, child, random), draw(kind, random, child)]
  }

  function rival(action: Action, random: Random): Action {
    if (action.type === BATCH)
      return batch((action.payload as Action[]).map((member) => rival(member, random)))
    const kind = kindOf(action)
    if (creationAt(kind)) return action
    const other = draw(kind, random, action.address as Hex)
    // The same accounts, so that it writes the same rows.
    const payload = structuredClone(other.payload) as Fields
    const keys = Object.keys(payload)
    const isAddress = kind.event.inputs.map(({ type }) => type === 'address')
    if (isAddress.every(Boolean)) return other
    for (const [index, key] of keys.entries())
      if (isAddress[index]) payload[key] = (action.payload as Fields)[key]
    return { ...other, payload }
  }

  return {
    hasEveryEvent: true,
    rival,
    one(random) {
      const actions =
        random() < BATCH_CHANCE ? [...drawEvent(random), ...drawEvent(random)] : drawEvent(random)
      return actions.length > 1 ? batch(actions) : (actions[0] as Action)
    },
    each: (random) =>
      contracts.flatMap((contract) => {
        const parent = parentOf(contract)
        const address = addressesOf(contract)[0] as Hex
        const own = kinds.filter((kind) => kind.contract === contract && !creationAt(kind)?.child)
        const events = own.map((kind) => draw(kind, random, address, undefined, true))
        return parent ? [create(parent, address, random), ...events] : events
      }),
    isPossible(transactions) {
      const created = new Set<unknown>()
      return actionsOf({ actions: transactions }).every((action) => {
        const kind = kindOf(action)
        const creation = creationAt(kind)
        const { addresses } = kind.contract
        const isChild = parentOf(kind.contract) && (!addresses || addresses[0] === action.address)
        if (isChild && !created.has(action.address)) return false
        const child = creation && (action.payload as Fields)[keyOf(creation)]
        return !child || (!created.has(child) && Boolean(created.add(child)))
      })
    },
  }
}
