import { ponder } from 'ponder:registry'
import { pool, swap } from 'ponder:schema'

ponder.on('Factory:Create', async ({ event, context: { db } }) => {
  await db.insert(pool).values({ address: event.args.pool, createdAt: event.block.timestamp })
})

ponder.on('Pool:Swap', async ({ event, context: { db, client, contracts } }) => {
  const { address } = event.log
  const { abi } = contracts.Pool
  const reserve = await client.readContract({ address, abi, functionName: 'reserve' })
  await db.insert(swap).values({ id: event.id, pool: address, amount: event.args.amount, reserve })
})
