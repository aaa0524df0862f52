// SHA-256 of a text, as hex. The buffers are only for speed.

import { sha256 } from '@noble/hashes/sha2.js'

export const isHash = (value: unknown): value is string =>
  typeof value === 'string' && /^0x[0-9a-f]{64}$/.test(value)

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text)

// Most texts are short, and writing one here takes a third of the time of making new bytes.
const scratch = /* @__PURE__ */ new Uint8Array(3072)

/** Like `utf8`, but the next call may overwrite the bytes. A UTF-16 unit takes at most 3. */
export const borrowUtf8 = (text: string): Uint8Array =>
  text.length * 3 > scratch.length
    ? utf8(text)
    : scratch.subarray(0, new TextEncoder().encodeInto(text, scratch).written)

export const hashText = (text: string): string => spellHash(sha256(borrowUtf8(text)))

const DIGITS = '0123456789abcdef'
/** The character codes of `0x`, and after them those of the latest hash. */
const codes = /* @__PURE__ */ Array.from('0x', (letter) => letter.charCodeAt(0))

/** Makes the text in one piece, which is over twice as fast as joining the pairs of `toHex`. */
function spellHash(digest: Uint8Array): string {
  for (let index = 0; index < digest.length; index++) {
    const byte = digest[index] as number
    codes[2 + index * 2] = DIGITS.charCodeAt(byte >> 4)
    codes[3 + index * 2] = DIGITS.charCodeAt(byte & 15)
  }
  return String.fromCharCode(...codes)
}
