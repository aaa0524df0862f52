import { hashText } from '../../core/hashText.js'
import { type Hex, isAddress, lower } from '../hex.js'

export const ZERO_ADDRESS: Hex = '0x0000000000000000000000000000000000000000'

/** A name like `alice` stands for an address made from its hash. */
export const addressFor = (name: string): Hex =>
  isAddress(name) ? lower(name) : (hashText(name).slice(0, 42) as Hex)
