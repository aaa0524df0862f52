const PAIRS = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) =>
  byte.toString(16).padStart(2, '0'),
)

export function toHex(bytes: Uint8Array): string {
  const pairs: unknown[] = []
  for (const byte of bytes) pairs.push(PAIRS[byte])
  return pairs.join('')
}

export const SALT_DIGITS = 24

export const isSalt = (value: unknown): value is string =>
  typeof value === 'string' && value.length === SALT_DIGITS && /^[0-9a-f]+$/.test(value)
