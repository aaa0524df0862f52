import { createHash } from 'node:crypto'
import { batch, createChain, hashHeader, proveTransaction, verifyProof } from 'chainfold'
import { createProvider } from 'chainfold/ethereum'
import { expect, test } from 'vitest'

const notes = (count) => Array.from({ length: count }, (_, payload) => ({ type: 'Note', payload }))
const sha256 = (text) => `0x${createHash('sha256').update(text).digest('hex')}`

test.each([1, 2, 3, 5, 8, 13])('proves each of %i transactions, and no other', (count) => {
  const block = createChain().mine(notes(count))
  const { actions, ...header } = block
  expect(hashHeader(header)).toBe(block.hash)
  for (const transaction of actions) {
    const proof = JSON.parse(JSON.stringify(proveTransaction(block, transaction.hash)))
    expect(proof.length).toBeLessThanOrEqual(Math.ceil(Math.log2(count)))
    expect(actions.filter((each) => verifyProof(header, each, proof))).toEqual([transaction])
    expect(verifyProof(header, { ...transaction, payload: 'other' }, proof)).toBe(false)
  }
})

test("proves a batch, bytes, and a wallet's transaction", async () => {
  const chain = createChain()
  const from = `0x${'1'.repeat(40)}`
  const provider = createProvider(chain, { accounts: [from], automine: false })
  await provider.request({ method: 'eth_sendTransaction', params: [{ from, to: from }] })
  chain.submit(batch(notes(2)))
  chain.submit({ type: 'Bytes', payload: [new Uint8Array([1]), 2n] })
  const block = chain.mine()
  expect(block.actions.map(({ type }) => type)).toEqual([
    'chainfold/call',
    'chainfold/batch',
    'Bytes',
  ])
  for (const transaction of block.actions) {
    const proof = proveTransaction(block, transaction.hash)
    expect(verifyProof(block, transaction, proof)).toBe(true)
    expect(verifyProof(block, { ...transaction, nonce: 7 }, proof)).toBe(false)
  }
})

test('never takes an inner node for a transaction', () => {
  const block = createChain().mine(notes(4))
  const [a, b] = block.actions
  const inner = sha256(a.hash + b.hash)
  const rest = proveTransaction(block, a.hash).slice(1)
  expect(sha256(inner + rest[0].hash)).toBe(block.merkleRoot)
  for (const fake of [
    inner,
    { hash: inner },
    { ...a, hash: inner },
    { type: 'chainfold/call', hash: inner },
  ]) {
    expect(verifyProof(block, fake, rest)).toBe(false)
    expect(verifyProof({ merkleRoot: inner }, fake, [])).toBe(false)
  }
})

test('answers false to rubbish, and names a wrong argument', () => {
  const block = createChain().mine(notes(2))
  const [{ hash, ...unhashed }, second] = block.actions
  for (const proof of [undefined, null, 'text', [], [null], [{ side: 'up', hash }]])
    expect(verifyProof(block, second, proof)).toBe(false)
  expect(verifyProof(block, unhashed, proveTransaction(block, hash))).toBe(false)
  expect(() => proveTransaction(block, block.hash)).toThrow('a transaction in block 1')
  expect(() => hashHeader({ ...block, nonce: '1' })).toThrow("a header's nonce")
})
