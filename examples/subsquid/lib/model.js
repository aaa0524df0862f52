// What Subsquid would generate from a schema, without the decorators that need a compiler.
const { EntitySchema } = require('typeorm')

class Account {}
class Transfer {}

const id = { type: 'text', primary: true }
const amount = { type: 'numeric', transformer: { to: String, from: BigInt } }
const entityOf = (target, columns) => new EntitySchema({ name: target.name, target, columns })

module.exports = {
  Account,
  Transfer,
  schemas: [
    entityOf(Account, { id, balance: amount }),
    entityOf(Transfer, { id, time: { type: 'timestamptz' }, value: amount }),
  ],
}
