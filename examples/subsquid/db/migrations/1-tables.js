module.exports = class Tables1700000000000 {
  async up(db) {
    await db.query('CREATE TABLE account (id text PRIMARY KEY, balance numeric)')
    await db.query('CREATE TABLE transfer (id text PRIMARY KEY, time timestamptz, value numeric)')
  }
}
