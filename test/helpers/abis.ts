import fc from 'fast-check'

const leaves = {
  address: fc
    .uint8Array({ minLength: 20, maxLength: 20 })
    .map((bytes) => `0x${Buffer.from(bytes).toString('hex')}`),
  bool: fc.boolean(),
  string: fc.string({ unit: 'grapheme', maxLength: 40 }),
  bytes: fc.uint8Array({ maxLength: 40 }).map((bytes) => `0x${Buffer.from(bytes).toString('hex')}`),
  bytes3: fc.constantFrom('0x000000', '0xab00ff'),
  uint8: fc.nat(255),
  int48: fc.integer(),
  int56: fc.bigInt(-(2n ** 55n), 2n ** 55n - 1n),
  uint256: fc.bigInt(0n, 2n ** 256n - 1n),
}

/** Gives parameters names, and their values as one object. */
export const named = (fields) => ({
  inputs: fields.map(([input], index) => ({ ...input, name: `p${index}` })),
  value: fc.record(Object.fromEntries(fields.map(([, value], index) => [`p${index}`, value])), {
    noNullPrototype: true,
  }),
})

/** A parameter, and values for it. */
export const { field } = fc.letrec((tie) => ({
  field: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 3,
      arbitrary: fc.constantFrom(
        ...Object.entries(leaves).map(([type, value]) => [{ type }, value]),
      ),
    },
    fc
      .tuple(tie('field'), fc.constantFrom('', 2))
      .map(([[input, value], length]) => [
        { ...input, type: `${input.type}[${length}]` },
        fc.array(value, { minLength: length || 0, maxLength: 2 }),
      ]),
    fc
      .array(tie('field'), { minLength: 1, maxLength: 3 })
      .map(named)
      .map(({ inputs, value }) => [{ type: 'tuple', components: inputs }, value]),
  ),
}))
