import { createChain } from 'chainfold'
import { createProvider } from 'chainfold/ethereum'
import {
  ContractFunctionRevertedError,
  createTestClient,
  custom,
  encodeFunctionData,
  http,
  publicActions,
  walletActions,
} from 'viem'
import { privateKeyToAccount } from 'viem/accounts'
import { foundry } from 'viem/chains'
import { expect } from 'vitest'
import { startAnvil, testOnAnvil } from '../../helpers/anvil.js'
import { word } from '../../helpers/ethereum.js'
import { compileMarket, marketTwins } from './market.js'

const signer = privateKeyToAccount(word(7))

const clientOn = (transport) =>
  createTestClient({ chain: foundry, mode: 'anvil', transport, cacheTime: 0 })
    .extend(publicActions)
    .extend(walletActions)

/** Fields that hold a hash, gas or a time, or that count the blocks and nonces of the deployment. */
const NOT_COMPARED = /Hash$|[gG]as|Timestamp$|^blockNumber$/

/** One script for both nodes. It gives all that it saw. */
async function play(client, { FeeToken, Factory, Pool }, { owner, bob, ...addresses }) {
  const token = { address: addresses.token, abi: FeeToken.abi }
  const factory = { address: addresses.factory, abi: Factory.abi }
  const call = (contract, functionName, args, account) => ({
    ...contract,
    functionName,
    args,
    account,
  })
  const seen = []
  const note = (label, value) => seen.push([label, value])
  await client.setAutomine(false)

  async function mine(label, ...hashes) {
    await client.mine({ blocks: 1 })
    for (const hash of hashes) note(label, await client.getTransactionReceipt({ hash }))
  }
  async function send(request) {
    const simulated = await client.simulateContract(request)
    note(`${request.functionName} returns`, simulated.result)
    await mine(request.functionName, await client.writeContract(simulated.request))
    return simulated.result
  }
  async function fail(label, attempt) {
    const error = await attempt.then(
      () => expect.unreachable(label),
      (thrown) => thrown,
    )
    const { data, raw } = error.walk((cause) => cause instanceof ContractFunctionRevertedError)
    note(label, { name: data?.errorName, args: data?.args, raw })
  }
  async function read(label, at) {
    for (const who of [owner, signer.address, bob])
      note(label, await client.readContract({ ...call(token, 'balanceOf', [who]), ...at }))
    note(label, await client.readContract({ ...call(factory, 'list'), ...at }))
  }

  const fromBlock = (await client.getBlockNumber()) + 1n
  const pool = { address: await send(call(factory, 'create', ['zoë'], owner)), abi: Pool.abi }
  await send({ ...call(pool, 'deposit', [], signer), value: 5n })
  note('total', await client.readContract(call(pool, 'total')))
  note('has code', Boolean(await client.getCode(pool)))
  note('no code', await client.getCode({ address: bob }))
  await send(call(token, 'mint', [signer.address, 1000n], owner))

  const data = encodeFunctionData(call(token, 'transfer', [bob, 900n]))
  const serializedTransaction = await client.signTransaction(
    await client.prepareTransactionRequest({ account: signer, to: token.address, data }),
  )
  await mine('payment', await client.sendRawTransaction({ serializedTransaction }))
  await read('paid')
  await read('before', { blockNumber: fromBlock + 2n })
  await fail('overdrawn', client.simulateContract(call(token, 'transfer', [bob, 101n], signer)))
  await fail('estimate', client.estimateContractGas(call(token, 'transfer', [bob, 101n], signer)))
  await fail('custom', client.simulateContract(call(token, 'mint', [bob, 1n], signer)))
  await fail('bare', client.simulateContract(call(pool, 'deposit', [], signer)))
  await fail(
    'not payable',
    client.simulateContract({ ...call(factory, 'create', [''], owner), value: 1n }),
  )

  // The new branch mints too little for the same signed payment: its first log fits, and its fee does not.
  await client.request({ method: 'anvil_reorg', params: [2, []] })
  await read('reorged')
  await send(call(token, 'mint', [signer.address, 895n], owner))
  await mine('failed payment', await client.sendRawTransaction({ serializedTransaction }))
  await send(call(token, 'transfer', [bob, 200n], signer))
  await read('in the end')
  note('nonce', await client.getTransactionCount(signer))
  note('logs', await client.getLogs({ fromBlock }))

  const compared = (key, value) =>
    NOT_COMPARED.test(key) ? undefined : typeof value === 'bigint' ? `${value}n` : value
  return JSON.parse(JSON.stringify(seen, compared))
}

testOnAnvil('Solidity on anvil and its twins on our provider answer one script alike', async () => {
  const market = compileMarket()
  const anvil = await startAnvil()
  const real = clientOn(http(anvil.url))
  const [owner, bob] = anvil.accounts.map((account) => account.toLowerCase())
  await real.setBalance({ address: signer.address, value: 10n ** 18n })
  async function deploy({ abi, evm }) {
    const hash = await real.deployContract({
      abi,
      bytecode: `0x${evm.bytecode.object}`,
      account: owner,
    })
    return (await real.waitForTransactionReceipt({ hash, pollingInterval: 20 })).contractAddress
  }
  const places = {
    owner,
    bob,
    token: await deploy(market.FeeToken),
    factory: await deploy(market.Factory),
  }

  const { contract, contracts } = marketTwins(market, places)
  const options = { contracts, accounts: [owner, bob], strict: true }
  const ours = await play(
    clientOn(custom(createProvider(createChain({ contract }), options))),
    market,
    places,
  )
  expect(ours).toEqual(await play(real, market, places))

  expect(Object.fromEntries(ours)).toMatchObject({
    payment: { status: 'success', logs: [{ data: word(891) }, { data: word(9) }] },
    'failed payment': { status: 'reverted', logs: [] },
    overdrawn: { name: 'Error', args: ['balance too low'] },
    custom: { name: 'NotOwner', args: [signer.address] },
  })
})
