const { EvmBatchProcessor } = require('@subsquid/evm-processor')
const { TypeormDatabase } = require('@subsquid/typeorm-store')
const { Account, Transfer } = require('./model.js')

const TOKEN = '0x1111111111111111111111111111111111111111'
const TRANSFER = '0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef'

const processor = new EvmBatchProcessor()
  .setRpcEndpoint(process.env.RPC_URL)
  .setRpcDataIngestionSettings({ headPollInterval: 250 })
  .setFinalityConfirmation(30)
  .addLog({ address: [TOKEN], topic0: [TRANSFER] })

processor.run(new TypeormDatabase({ supportHotBlocks: true }), async ({ blocks, store }) => {
  const accounts = new Map()
  const transfers = []

  async function add(topic, change) {
    const id = `0x${topic.slice(-40)}`
    const balance = (accounts.get(id) ?? (await store.get(Account, id)))?.balance ?? 0n
    accounts.set(id, Object.assign(new Account(), { id, balance: balance + change }))
  }

  for (const { id, topics, data, block } of blocks.flatMap(({ logs }) => logs)) {
    const value = BigInt(data)
    await add(topics[1], -value)
    await add(topics[2], value)
    transfers.push(Object.assign(new Transfer(), { id, time: new Date(block.timestamp), value }))
  }
  await store.upsert([...accounts.values()])
  await store.insert(transfers)
})
