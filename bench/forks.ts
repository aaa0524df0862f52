import { createChain } from 'chainfold'
import { createProvider } from 'chainfold/ethereum'
import { type EvmNode, type Request, startAnvil } from './peers/anvil.js'
import { startHardhat } from './peers/hardhat.js'
import { type Contestant, race, report, timed } from './race.js'
import { contracts, makeAccounts, TOKEN, TRANSFER_TOPIC, type Transfer, word } from './workload.js'

/** EVM code that logs its calldata as three topics and data. No real token would be as cheap. */
const LOGGER = '0x604035602035600035606036038060606000376000a300'
const SENDER = '0x2222222222222222222222222222222222222222'
const FEES = { gas: '0x10000', gasPrice: '0x174876e800' }

const accounts = makeAccounts(10)
const transfersOf = (block: number) =>
  Array.from({ length: 5 }, (_, index) => ({
    from: accounts[index] as string,
    to: accounts[(block + index) % 10] as string,
    value: BigInt(block * 5 + index),
  }))
const BLOCKS = Array.from({ length: 24 }, (_, block) => transfersOf(block))
const ALL_LOGS = { fromBlock: '0x0', toBlock: 'latest' }

async function onChain(): Promise<unknown> {
  const chain = createChain()
  const provider = createProvider(chain, { contracts })
  const lists = BLOCKS.map((transfers) =>
    transfers.map((payload) => ({ type: 'Transfer', payload })),
  )
  for (const actions of lists.slice(0, 20)) chain.mine(actions)
  chain.reorg({ depth: 3, blocks: lists.slice(20) })
  return provider.request({ method: 'eth_getLogs', params: [ALL_LOGS] })
}

/** Our chain signs nothing. Nor does a node for an account that it impersonates, which saves it over half its time. */
async function impersonate({ call }: EvmNode): Promise<string> {
  await call('hardhat_impersonateAccount', SENDER)
  await call('hardhat_setBalance', SENDER, `0x${(10n ** 24n).toString(16)}`)
  return SENDER
}

const ownAccount = async ({ call }: EvmNode): Promise<string> =>
  ((await call('eth_accounts')) as string[])[0] as string

/** The node is already running. Transactions come ready-made, with nothing left to estimate or look up. */
async function onEvm(node: EvmNode, senderOn: typeof impersonate): Promise<() => Promise<unknown>> {
  const { call, callAll } = node
  await call('hardhat_setCode', TOKEN, LOGGER)
  const from = await senderOn(node)
  const requestsOf = (transfers: Transfer[], height: number): Request[] =>
    transfers.map((transfer, index) => {
      const words = Object.values(transfer).map((value) => word(value).slice(2))
      const data = TRANSFER_TOPIC + words.join('')
      const nonce = `0x${(height * 5 + index).toString(16)}`
      return ['eth_sendTransaction', { from, to: TOKEN, data, nonce, ...FEES }]
    })
  // The last 4 blocks take the place of the 3 before them.
  const blocks = BLOCKS.map((transfers, index) =>
    requestsOf(transfers, index < 20 ? index : index - 3),
  )

  async function mine(first: number, end: number): Promise<void> {
    for (const requests of blocks.slice(first, end)) {
      await callAll(requests)
      await call('evm_mine')
    }
  }
  return async () => {
    const start = await call('evm_snapshot')
    await mine(0, 17)
    const fork = await call('evm_snapshot')
    await mine(17, 20)
    await call('evm_revert', fork)
    await mine(20, 24)
    const logs = await call('eth_getLogs', ALL_LOGS)
    await call('evm_revert', start)
    return logs
  }
}

const repeating =
  (scenario: () => Promise<unknown>, times: number): Contestant =>
  async () => {
    const { ms, result } = await timed(async () => {
      for (let time = 1; time < times; time++) await scenario()
      return (await scenario()) as Record<string, unknown>[]
    }, times)
    return {
      ms,
      result: result.map(({ blockNumber, topics, data }) => [blockNumber, topics, data]),
    }
  }

export async function raceForks(): Promise<boolean> {
  const hardhat = startHardhat()
  const anvil = await startAnvil()
  try {
    const times = await race(
      {
        ours: repeating(onChain, 200),
        anvil: repeating(await onEvm(anvil, impersonate), 20),
        hardhat: repeating(await onEvm(hardhat, impersonate), 20),
        anvilSigning: repeating(await onEvm(anvil, ownAccount), 5),
        hardhatSigning: repeating(await onEvm(hardhat, ownAccount), 5),
      },
      9,
    )
    return [
      report('A fork scenario', times.ours, 'anvil', times.anvil, { faster: 2.9 }),
      report('', times.ours, 'Hardhat', times.hardhat, { faster: 3.2 }),
      report('', times.ours, 'anvil, signing', times.anvilSigning),
      report('', times.ours, 'Hardhat, signing', times.hardhatSigning),
    ].every(Boolean)
  } finally {
    await anvil.stop()
  }
}
