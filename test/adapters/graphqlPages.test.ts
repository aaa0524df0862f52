import { createChain, createStore, defineReducer, table, toJson, upgradeReducer } from 'chainfold'
import { createSchema, graphql } from 'chainfold/graphql'
import fc from 'fast-check'
import { parse, subscribe } from 'graphql'
import { afterEach, expect, test, vi } from 'vitest'
import { TableView } from '../../src/state/table/TableView.js'

afterEach(() => vi.restoreAllMocks())

function serve(initialState, typeDefs, on = {}) {
  const chain = createChain()
  const store = createStore({
    source: chain,
    reducers: { app: defineReducer({ initialState, on }) },
  })
  const schema = createSchema(store, { typeDefs })
  async function ask(source, variableValues) {
    const { data, errors } = await graphql({ schema, source, variableValues })
    if (errors) throw errors[0]
    return toJson(data)
  }
  return { chain, schema, ask }
}
const upTo = (count) => Array.from({ length: count }, (_, n) => n)
const tableWith = (count, row) => table(upTo(count).map((n) => [n, row(n)]))
const idsIn = ({ nodes }) => nodes.map(({ id }) => id)
const at = (key) => `@table(path: ["app", "${key}"])`

test('a page, at the root or in a row, equals a slice of the filtered list', async () => {
  const keys = [1, 2, 4, 5, 7, 8, 10, 13]
  const rows = () => keys.map((key) => [key, { isOdd: key % 2 === 1 }])
  const { ask } = serve(
    {
      rows: table(rows()),
      boxes: table([
        ['a', { inner: table(rows()), map: new Map(rows()), set: new Set([...keys].reverse()) }],
      ]),
    },
    `type Row ${at('rows')} { id: Int! isOdd: Boolean! }
     type Box ${at('boxes')} { id: ID! inner: RowPage! map: RowPage! set: RowPage! }
     type Query { all: RowPage! @state(path: ["app", "rows"]) }`,
  )
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 })
  const key = fc.nat(14)
  const id = fc.record(
    { gt: key, gte: key, lt: key, lte: key, ne: key, in: fc.array(key) },
    { requiredKeys: [] },
  )
  const cases = fc.record({
    id: fc.oneof(fc.constant({}), id, fc.record({ eq: key }), fc.record({ in: fc.array(key) })),
    isOdd: maybe(fc.boolean()),
    after: maybe(key),
    before: maybe(key),
    size: fc.nat(4),
    end: fc.constantFrom('first', 'last'),
    reverse: fc.boolean(),
  })
  const property = fc.asyncProperty(
    cases,
    async ({ id, isOdd, after, before, size, end, reverse }) => {
      const { gt = -1, gte = -1, lt = 99, lte = 99 } = id
      const all = (reverse ? [...keys].reverse() : keys)
        .filter((n) => n > gt && n >= gte && n < lt && n <= lte && n !== id.ne)
        .filter((n) => n === (id.eq ?? n) && (id.in ?? keys).includes(n))
        .filter((n) => isOdd === undefined || isOdd === (n % 2 === 1))
      const isAfter = (n) => after === undefined || (reverse ? n < after : n > after)
      const isBefore = (n) => before === undefined || (reverse ? n > before : n < before)
      const between = all.filter(isAfter).filter(isBefore)
      const ids =
        end === 'first' ? between.slice(0, size) : between.slice(Math.max(0, between.length - size))
      const isCut = ids.length < between.length
      const cursor = (n) => (n === undefined ? null : `number:${n}`)
      const page = {
        nodes: ids.map((id) => ({ id })),
        totalCount: all.length,
        pageInfo: {
          startCursor: cursor(ids[0] ?? before),
          endCursor: cursor(ids.at(-1) ?? after),
          hasPreviousPage: !all.every(isAfter) || (end === 'last' && isCut),
          hasNextPage: !all.every(isBefore) || (end === 'first' && isCut),
        },
      }
      const rest = `(where: $where, after: $after, before: $before, ${end}: ${size}, reverse: ${reverse}) { ...Page }`
      const answer = await ask(
        `query ($where: RowFilter, $after: String, $before: String) {
        rows${rest} all${rest} box(id: "a") { inner${rest} map${rest} set${rest} } }
      fragment Page on RowPage { nodes { id } totalCount pageInfo { startCursor endCursor hasPreviousPage hasNextPage } }`,
        {
          where: isOdd === undefined ? { id } : { id, isOdd: { eq: isOdd } },
          after: cursor(after),
          before: cursor(before),
        },
      )
      expect(answer).toEqual({ rows: page, all: page, box: { inner: page, map: page, set: page } })
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 200 })
})

test('lists the rows of an owner from each place where a state may keep them', async () => {
  const { ask } = serve(
    {
      tokens: table([1n, 2n, 3n].map((id) => [id, { name: `t${id}` }])),
      owners: table([
        [
          'a',
          {
            flags: table([
              [3n, true],
              [1n, true],
            ]),
            list: [3n, 1n],
            log: table([
              [0, 3n],
              [1, 1n],
            ]),
            lost: [9n],
          },
        ],
      ]),
      index: table([
        ['a:1', 1n],
        ['a:3', 3n],
        ['a;', 2n],
        ['ab:2', 2n],
        ['a', 2n],
      ]),
      byOwner: table([['a', table([[2n, true]])]]),
    },
    `type Token ${at('tokens')} { id: BigInt! name: String! }
     type Shelf ${at('byOwner')} { id: ID! value: TokenPage! }
     type Owner ${at('owners')} {
       id: ID! flags: TokenPage! list: TokenPage! log: TokenPage! lost: TokenPage absent: TokenPage
       indexed: TokenPage! @rows(path: ["app", "index"], prefix: "{id}:")
       beside: TokenPage! @rows(path: ["app", "byOwner", "{id}"])
       none: TokenPage! @rows(path: ["app", "tokens", "{id}"])
     }`,
  )
  async function names(field, args = 'first: 9') {
    const { owner } = await ask(
      `{ owner(id: "a") { ${field}(${args}) { totalCount nodes { name } } } }`,
    )
    return `${owner[field].totalCount}: ${owner[field].nodes.map(({ name }) => name)}`
  }
  const fields = ['flags', 'list', 'log', 'indexed', 'beside', 'none']
  expect(await Promise.all(fields.map((field) => names(field)))).toEqual([
    '2: t1,t3',
    '2: t3,t1',
    '2: t3,t1',
    '2: t1,t3',
    '1: t2',
    '0: ',
  ])
  for (const field of fields.slice(0, 4))
    expect(await names(field, 'where: { id: { gt: 2 } }')).toBe('1: t3')
  expect(await names('indexed', 'reverse: true, first: 1')).toBe('2: t3')
  expect(await names('indexed', 'after: "string:", before: "string:z"')).toBe('2: t1,t3')
  expect(
    await ask(
      '{ shelf(id: "a") { value { nodes { name } } } owner(id: "a") { absent { totalCount } } }',
    ),
  ).toEqual({
    shelf: { value: { nodes: [{ name: 't2' }] } },
    owner: { absent: null },
  })
  await expect(names('lost')).rejects.toThrow(/lists the Token 9n, which is not in its table/)
})

test('a nested page follows a reorg, in a subscription and with confirmations', async () => {
  const { chain, schema, ask } = serve(
    { users: table([['a', {}]]), posts: table() },
    `type Post ${at('posts')} { id: ID! }
     type User ${at('users')} { id: ID! posts: PostPage! @rows(prefix: "{id}:") }`,
    { Post: ({ posts }, { payload }) => posts.set(payload, {}) },
  )
  const fields = '{ posts(first: 1, reverse: true) { totalCount nodes { id } } }'
  const results = await subscribe({
    schema,
    document: parse(`subscription { user(id: "a") ${fields} }`),
  })
  const next = async () => toJson((await results.next()).value.data.user.posts)
  const [one, two] = [1, 2].map((n) => ({ totalCount: n, nodes: [{ id: `a:${n}` }] }))
  for (const payload of ['a:1', 'a:2']) chain.mine([{ type: 'Post', payload }])
  expect(await next()).toEqual(two)
  expect((await ask(`{ user(id: "a", confirmations: 2) ${fields} }`)).user.posts).toEqual(one)
  chain.reorg({ depth: 1 })
  expect(await next()).toEqual(one)
  await results.return()
})

test('reads few rows of a large table for a condition on the key, a prefix or a count', async () => {
  const { ask } = serve(
    {
      rows: tableWith(5000, () => 0),
      posts: table(upTo(5000).map((n) => [`${n % 1000}:${n}`, 0])),
    },
    `type Post ${at('posts')} { id: ID! }
     type Row ${at('rows')} { id: Int! value: Int! posts: PostPage! @rows(prefix: "{id}:") all: RowPage! @rows }`,
  )
  const get = vi.spyOn(TableView.prototype, 'get')
  async function rowsRead(query) {
    get.mockClear()
    await ask(query)
    return get.mock.calls.length
  }
  const all = '{ totalCount nodes { id } pageInfo { hasNextPage hasPreviousPage } }'
  for (const args of [
    'where: { id: { eq: 4000 } }',
    'where: { id: { in: [4999, 7, 9999] } }',
    'where: { id: { gt: 4995 } }',
    'where: { id: { lte: 3 }, value: { eq: 1 } }',
    'where: { id: { gte: 2000, lt: 2004 } }, reverse: true',
    'last: 3, before: "number:2500"',
  ]) {
    expect(await rowsRead(`{ rows(${args}) ${all} }`), args).toBeLessThan(20)
    expect(await rowsRead(`{ row(id: 1) { all(${args}) ${all} } }`), args).toBeLessThan(20)
  }
  expect(await rowsRead(`{ row(id: 500) { posts ${all} } }`)).toBeLessThan(20)
  expect(await rowsRead(`{ rows(where: { value: { eq: 1 } }) { nodes { id } } }`)).toBe(5000)
})

test('an id of the wrong type is an error with a condition too, and never an empty page', async () => {
  const { chain, ask } = serve({ rows: table() }, `type Row ${at('rows')} { id: ID! }`, {
    Add: ({ rows }) => rows.set(7, {}),
  })
  chain.mine([{ type: 'Add' }])
  await expect(ask('{ rows(where: { id: { eq: "7" } }) { nodes { id } } }')).rejects.toThrow(
    /Use Int or Float/,
  )
})

const LOWER = '0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed'
const MIXED = '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed'
const UPPER = `0x${LOWER.slice(2).toUpperCase()}`

test.each([
  [LOWER, MIXED, MIXED, ''],
  [MIXED, LOWER, UPPER, 'scalar Address'],
  [UPPER, MIXED, LOWER, ''],
])(
  'an Address stored as %s and referred to as %s is found by %s',
  async (key, held, asked, declared) => {
    const others = [
      `${MIXED.slice(0, -1)}e`,
      `${LOWER.slice(0, -1)}c`,
      `${UPPER.slice(0, 9)}${'0'.repeat(33)}`,
    ]
    const { ask } = serve(
      {
        users: table([key, ...others].map((id) => [id, {}])),
        posts: table([
          [`${held}:1`, { by: held, to: held }],
          ...others.map((id) => [`${id}:1`, { by: id, to: id }]),
        ]),
        likes: table([[held, [{ n: 1 }]]]),
      },
      `${declared} type Like { n: Int! }
     type Post ${at('posts')} { id: ID! by: User! to: Address! }
     type User ${at('users')} {
       id: Address! posts: PostPage! @rows(prefix: "{id}:") likes: LikePage! @rows(path: ["app", "likes", "{id}"])
     }`,
    )
    expect(
      await ask(
        `query ($id: Address!) {
        user(id: "${asked}") { id posts { nodes { to by { id } } } likes { totalCount } }
        users(where: { id: { in: [$id, "${key}"] } }) { nodes { id } }
        rest: users(where: { id: { ne: $id } }) { totalCount }
        posts(where: { by: { eq: $id }, to: { in: [$id] } }) { totalCount }
        nobody: user(id: "${LOWER.slice(0, -1)}f") { id }
      }`,
        { id: asked },
      ),
    ).toEqual({
      user: {
        id: LOWER,
        posts: { nodes: [{ to: LOWER, by: { id: LOWER } }] },
        likes: { totalCount: 1 },
      },
      users: { nodes: [{ id: LOWER }] },
      rest: { totalCount: 3 },
      posts: { totalCount: 1 },
      nobody: null,
    })
    for (const id of ['"0x12"', '"bob"', '5'])
      await expect(ask(`{ user(id: ${id}) { id } }`)).rejects.toThrow(
        /an Address must be 0x and 40/,
      )
  },
)

test.each([
  ['scalar Address', MIXED, '', MIXED],
  ['scalar Address input AddressFilter { a: Int }', 'bob', '', 'bob'],
  ['type Address { city: String }', { city: 'Oslo' }, '{ city }', { city: 'Oslo' }],
])("leaves the user's own names alone: %s", async (own, home, fields, expected) => {
  const { ask } = serve(
    { users: table([['a', { home, book: { size: 3 } }]]) },
    `${own} directive @rows(max: Int) on FIELD_DEFINITION
     type Book { size: Int } type BookPage { size: Int }
     type User ${at('users')} { id: ID! home: Address! book: BookPage @rows(max: 1) }`,
  )
  expect((await ask(`{ user(id: "a") { home ${fields} book { size } } }`)).user).toEqual({
    home: expected,
    book: { size: 3 },
  })
})

const PET = {
  name: 'Tom',
  wei: 10n ** 18n,
  tags: ['a'],
  vet: { fee: 1.5 },
  log: table([[0, { n: 1 }]]),
  mate: 'x',
}
const servePets = (fields, pets = tableWith(3, () => PET)) =>
  serve({ pets }, `type Pet ${at('pets')} { id: Int! ${fields}`)

test.each([
  [
    'nmae: String! }',
    /Pet.nmae is String!, but a row has no value for it. No sampled row of app.pets/,
  ],
  ['name: Int }', /Pet.name is Int, but a row has "Tom"/],
  ['wei: Int! }', /Pet.wei is Int!, but a row has 1000000000000000000n/],
  ['name: Address }', /Pet.name is Address/],
  ['name: [String] }', /Pet.name is \[String\]/],
  ['tags: [Int!]! }', /Pet.tags is \[Int!\]!, but a row has "a"/],
  ['vet: String }', /a row has an object/],
  ['vet: Vet } type Vet { fee: BigInt }', /Vet.fee is BigInt, but a row has 1.5/],
  ['mate: Pet! }', /"x", which is no Int/],
  ['name: PetPage }', /"Tom" is no PetPage/],
  ['lgo: PetPage! }', /Pet.lgo is PetPage!, but a row has no value/],
  ['log: EntryPage } type Entry { id: ID! }', /Entry's `id` is ID, but its table has the key 0/],
  ['log: EntryPage } type Entry { m: Int! }', /Entry.m is Int!/],
])('warns of a type with %s', (fields, message) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  servePets(fields)
  expect(warn.mock.calls).toEqual([[expect.stringMatching(message)]])
})

test('serves a field that no row has, or fits, with a resolver that is attached afterwards', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const { schema, ask } = servePets('title: String! name: Int! }')
  const { title, name } = schema.getType('Pet').getFields()
  title.resolve = () => 'Sir'
  name.resolve = () => 3
  expect(await ask('{ pet(id: 0) { title name } }')).toEqual({ pet: { title: 'Sir', name: 3 } })
})

test.each([
  [
    'a: PetPage @rows(prefix: "{id}:") }',
    /prefix of `a` needs keys that are strings, and its table has a number/,
  ],
  ['a: PetPage @rows(prefix: "{id}") }', /1 would also match 10/],
  ['a: PetPage @rows(prefix: "{di}:") }', /Pet has no such field/],
  ['a: PetPage @rows(path: ["app", "x{id}"]) }', /as a whole key/],
  [
    'a: PetPage @rows(path: ["app", "pest", "{id}"]) }',
    /\["app", "pest"\], where the state has nothing/,
  ],
  ['a: EntryPage @rows } type Entry { n: Int }', /needs a path in @rows/],
  ['a: [Pet] @rows }', /must be a page/],
  ['a: [PetPage] }', /is a list of pages/],
])('refuses a type with %s', (fields, message) => {
  expect(() => servePets(fields)).toThrow(
    expect.objectContaining({ name: 'UsageError', message: expect.stringMatching(message) }),
  )
})

test('accepts a field that some row fits, or that a later row may fit', async () => {
  const warn = vi.spyOn(console, 'warn')
  const mixed = tableWith(3000, (n) => (n === 2500 ? { bark: 'woof' } : { purr: true }))
  const { ask } = servePets('bark: String! purr: Boolean! later: Int }', mixed)
  expect(await ask('{ pet(id: 2500) { bark } }')).toEqual({ pet: { bark: 'woof' } })

  const { schema } = servePets(
    'friend: Pet! winner: ID! own(a: Int): Int! }',
    table([[0, { friend: 9, winner: null }]]),
  )
  expect(schema.getType('Pet')).toBeDefined()
  const shared = serve(
    { pets: table([[0, { vet: {} }]]), vet: { fee: 1 } },
    `type Vet { fee: Int! } type Pet ${at('pets')} { id: Int! vet: Vet! }
     type Query { vet: Vet! @state(path: ["app", "vet"]) }`,
  )
  expect(await shared.ask('{ vet { fee } }')).toEqual({ vet: { fee: 1 } })
  expect(warn).not.toHaveBeenCalled()
})

test('reads a bounded sample of a table that does not fit', () => {
  const pets = tableWith(20_000, () => ({}))
  const get = vi.spyOn(TableView.prototype, 'get')
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  servePets('name: String! }', pets)
  expect(warn.mock.calls.join()).toMatch(/Pet.name/)
  expect(get.mock.calls.length).toBeLessThan(2100)
})

test('only warns of a type that fits the rows of a later version', async () => {
  const app = upgradeReducer(defineReducer({ initialState: { pets: table([[1, {}]]) }, on: {} }), {
    fromBlock: 1,
    to: defineReducer({ initialState: { pets: table() }, on: {} }),
    migrate: () => ({ pets: table([['tom', { age: 3 }]]) }),
  })
  const chain = createChain()
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const schema = createSchema(createStore({ source: chain, reducers: { app } }), {
    typeDefs: `type Pet ${at('pets')} { id: ID! age: Int! }`,
  })
  expect(warn.mock.calls.join()).toMatch(/Use Int or Float.*Pet.age is Int!.*an upgrade/)
  chain.mine([])
  const { data } = await graphql({ schema, source: '{ pet(id: "tom") { age } }' })
  expect(data.pet.age).toBe(3)
})

test('holds nested pages to the limits', async () => {
  const { ask, schema } = serve(
    { rows: tableWith(1100, () => 0) },
    `type Row ${at('rows')} { id: Int! value: Int! all: RowPage @rows }`,
  )
  const inRows = (count, fields) => `{ rows(first: ${count}) { nodes { ${fields} } } }`
  const { rows } = await ask(inRows(1000, 'all { totalCount }'))
  expect(rows.nodes.at(-1).all.totalCount).toBe(1100)
  expect(idsIn((await ask('{ rows(before: "number:500") { nodes { id } } }')).rows)).toEqual(
    upTo(500).slice(400),
  )
  for (const [query, message] of [
    ['{ rows(last: 1001) { totalCount } }', /`last` must be from 0 to 1000/],
    ['{ rows(first: 1, last: 1) { totalCount } }', /not both/],
    ['{ rows(before: "7") { totalCount } }', /is no cursor/],
    [inRows(1, 'all(first: 1001) { totalCount }'), /from 0 to 1000/],
    [inRows(101, 'all(last: 1000) { nodes { id } }'), /at most 100000 rows/],
    [inRows(1000, 'all(where: { value: { eq: 1 } }) { totalCount }'), /read at most 1000000 rows/],
    [
      inRows(1000, `all(where: { value: { in: [${upTo(4000)}] } }) { totalCount }`),
      /rows times fields/,
    ],
    [inRows(1, `${'all { nodes { '.repeat(3)} id ${'} } '.repeat(3)}`), /at most 8 fields deep/],
  ])
    await expect(ask(query)).rejects.toThrow(message)
  const source = inRows(600, 'a: all(after: "x") { totalCount } b: all(after: "x") { totalCount }')
  expect((await graphql({ schema, source })).errors.at(-1).message).toMatch(/over 1000 values/)
})

test('refuses a path that is misspelt after a field', () => {
  const owners = table([['ann', { tokens: table([[1, true]]) }]])
  const typeDefsWith = (key) => `
    type Token { id: Int! }
    type Owner ${at('owners')} { id: ID!  held: TokenPage! @rows(path: ["app", "owners", "{id}", "${key}"]) }`
  serve({ owners }, typeDefsWith('tokens'))
  expect(() => serve({ owners }, typeDefsWith('tokns'))).toThrow(/Owner.held .* has no "tokns"/)
})

test('`why` finds an address in any case', async () => {
  const app = defineReducer({ initialState: table(), on: { Pay: (all) => all.set(LOWER, 1) } })
  const chain = createChain()
  chain.mine([{ type: 'Pay' }])
  const schema = createSchema(createStore({ source: chain, reducers: { app } }))
  const { data } = await graphql({ schema, source: `{ why(path: ["app", "${MIXED}"]) { op } }` })
  expect(data.why).toEqual([{ op: 'add' }])
})
