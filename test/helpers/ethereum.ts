import { createChain, createStore, defineReducer } from 'chainfold'
import { createProvider, rpcSource } from 'chainfold/ethereum'
import { startNode } from 'chainfold/node'
import { onTestFinished, vi } from 'vitest'

export const ERC20 = ['event Transfer(address indexed from, address indexed to, uint256 value)']
export const ERC721 = [
  'event Transfer(address indexed from, address indexed to, uint256 indexed tokenId)',
]
export const TRANSFER_TOPIC = '0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef'

export const [TOKEN, OTHER, ALICE, BOB] = ['1', '2', 'a', 'b'].map(
  (digit) => `0x${digit.repeat(40)}`,
)
export const contracts = [{ address: TOKEN, abi: ERC20 }]

export const word = (value) =>
  `0x${BigInt.asUintN(256, BigInt(value)).toString(16).padStart(64, '0')}`
export const hex = (value) => `0x${value.toString(16)}`

/** Its value tells it from the others. */
export const transfer = (value) => ({
  type: 'Transfer',
  payload: { from: ALICE, to: BOB, value: BigInt(value) },
})

/** Lists the value of every transfer, so its state spells out the branch that was folded. */
export const values = defineReducer({
  initialState: [],
  on: { Transfer: (list, { payload }) => void list.push(Number(payload.value)) },
})
export const valuesIn = (blocks) =>
  blocks.flatMap((block) => block.actions.map(({ payload }) => Number(payload.value)))

/** Adds blocks up to a height, with a transfer of the block's number where `hasTransfer` says. */
export function growTo(chain, height, hasTransfer = () => false) {
  for (let number = chain.getLastBlock().number + 1; number <= height; number++) {
    chain.mine(hasTransfer(number) ? [transfer(number)] : [])
  }
  return chain
}

/** A chain with a provider, and `call(method, ...params)`. */
export function provide(options, chain = createChain({ difficulty: 0 })) {
  const provider = createProvider(chain, { contracts, ...options })
  return { chain, provider, call: (method, ...params) => provider.request({ method, params }) }
}

export async function serve(options, chain = createChain({ difficulty: 0 })) {
  const node = await startNode(chain, { contracts, ...options })
  onTestFinished(node.close)
  return { ...node, chain }
}

/** A store on `values` behind `rpcSource`, closed when the test ends. */
export function followNode(node, sourceOptions, storeOptions) {
  const source = rpcSource(node, { contracts, ...sourceOptions })
  const store = createStore({
    source,
    reducers: { values },
    retry: { delayMs: 0 },
    ...storeOptions,
  })
  onTestFinished(() => {
    store.close()
    source.close()
  })
  return {
    source,
    store,
    seen: () => store.getState().values,
    sync: () => store.sync().then(() => store.getState().values),
  }
}

/** A provider that notes each request, and lets `meddle(request, next)` answer in its place. */
export function tap(provider, meddle = (_, next) => next()) {
  const requests = []
  return {
    requests,
    ranges: () =>
      requests
        .filter(({ params }) => params[0]?.fromBlock)
        .map(({ params: [{ fromBlock, toBlock }] }) => [Number(fromBlock), Number(toBlock)]),
    async request(request) {
      requests.push(request)
      return meddle(request, (other = request) => provider.request(other))
    },
  }
}

export const rpcError = (code, message = 'no') => Object.assign(new Error(message), { code })

export const isLogs = ({ method }) => method === 'eth_getLogs'

/** A provider for a chain of that height. */
export const grown = (height, hasTransfer, options) =>
  provide(options, growTo(createChain({ difficulty: 0 }), height, hasTransfer))

export function fakeTimers() {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
}
