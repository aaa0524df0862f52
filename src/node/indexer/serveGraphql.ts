import type { IncomingMessage, ServerResponse } from 'node:http'
import type { SchemaOptions } from '../../adapters/graphql/options.js'
import { UsageError } from '../../core/errors.js'
import type { Store } from '../../store/surface.js'
import type { Exchange } from './limitsPlugin.js'

/** Each with the version to install. */
const PACKAGES = { graphql: '@16', 'graphql-yoga': '@5', '@graphql-yoga/render-graphiql': '@5' }
const MAX_BODY_BYTES = 100_000

/** GraphiQL is all in its page, and the browser is told to hold it to that. */
const POLICY =
  "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"

/** The error to give if some of GraphQL's packages are missing. */
export async function findMissingPackages(): Promise<UsageError | undefined> {
  const missing: string[] = []
  for (const [name, version] of Object.entries(PACKAGES)) {
    await import(name).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error
      missing.push(name + version)
    })
  }
  return missing.length > 0
    ? new UsageError(`GraphQL needs more packages. Run: npm install ${missing.join(' ')}`)
    : undefined
}

/** Queries, subscriptions as server-sent events, and GraphiQL. */
export async function serveGraphql(
  store: Store,
  options: SchemaOptions | undefined,
): Promise<(request: IncomingMessage, exchange: Exchange) => void> {
  const [{ createSchema }, { createYoga }, { renderGraphiQL }, { limitsPlugin }] =
    await Promise.all([
      import('../../adapters/graphql/createSchema.js'),
      import('graphql-yoga'),
      import('@graphql-yoga/render-graphiql'),
      import('./limitsPlugin.js'),
    ])
  const yoga = createYoga<Exchange>({
    schema: createSchema(store, options),
    renderGraphiQL,
    graphiql: { title: 'chainfold', defaultQuery: '{\n  head {\n    number\n    hash\n  }\n}\n' },
    // The routes see to origins.
    cors: false,
    landingPage: false,
    multipart: false,
    logging: false,
    // All that can go wrong is in the query or in the user's own types, and they should read why.
    maskedErrors: false,
    maxRequestBodySize: MAX_BODY_BYTES,
    // It would keep 1,024 parsed queries, whatever their size.
    parserAndValidationCache: false,
    plugins: [limitsPlugin],
  })
  return (request, { response, count }) => {
    countLargestWrite(response, count)
    response.setHeader('content-security-policy', POLICY)
    void yoga(request, response, { response, count })
  }
}

/** An answer is one write. A subscription goes on counting for its largest result, as each block may make that again. */
function countLargestWrite(response: ServerResponse, count: (bytes: number) => void): void {
  const write = response.write.bind(response) as (...args: unknown[]) => boolean
  let largest = 0
  response.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    count(Math.max(0, chunk.length - largest))
    largest = Math.max(largest, chunk.length)
    return write(chunk, ...rest)
  }
}
