import { GraphQLError, type GraphQLScalarType, type GraphQLSchema, Kind } from 'graphql'
import { mustBe } from '../../core/checks.js'
import { toJson } from '../../views/surface.js'
import { isAddress } from './addresses.js'

/** Enough for the codec's largest bigint. Longer text would be slow to read. */
const WHOLE_NUMBER = /^-?\d{1,1234}$/

function toBigint(value: unknown): bigint {
  if (typeof value === 'bigint') return value
  const isWhole =
    Number.isSafeInteger(value) || (typeof value === 'string' && WHOLE_NUMBER.test(value))
  if (isWhole) return BigInt(value as string)
  throw new GraphQLError(mustBe('a BigInt', 'a whole number, or its digits in a string', value))
}

function toAddress(value: unknown): string {
  if (isAddress(value)) return value.toLowerCase()
  throw new GraphQLError(mustBe('an Address', '0x and 40 hex digits, in a string', value))
}

/** Type definitions can only name a scalar. This gives ours their behaviour. */
export function implementScalars(schema: GraphQLSchema, hasAddress: boolean): void {
  const bigint = schema.getType('BigInt') as GraphQLScalarType
  bigint.serialize = (value) => toBigint(value).toString()
  bigint.parseValue = toBigint
  bigint.parseLiteral = (node) =>
    toBigint(node.kind === Kind.INT || node.kind === Kind.STRING ? node.value : node.kind)

  const json = schema.getType('JSON') as GraphQLScalarType
  json.serialize = toJson

  if (!hasAddress) return
  const address = schema.getType('Address') as GraphQLScalarType
  address.serialize = toAddress
  address.parseValue = toAddress
  address.parseLiteral = (node) => toAddress(node.kind === Kind.STRING ? node.value : node.kind)
}
