import { onchainTable } from 'ponder'

export const pool = onchainTable('pool', (column) => ({
  address: column.hex().primaryKey(),
  createdAt: column.bigint().notNull(),
}))

export const swap = onchainTable('swap', (column) => ({
  id: column.text().primaryKey(),
  pool: column.hex().notNull(),
  amount: column.bigint().notNull(),
  reserve: column.bigint().notNull(),
}))
