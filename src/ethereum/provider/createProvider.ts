import { type Chain, checkChain, internalsOfChain } from '../../chain/surface.js'
import { describe, isObject } from '../../core/checks.js'
import { InvalidActionError, messageOf, UsageError } from '../../core/errors.js'
import { readContracts } from '../abi/contracts.js'
import type { Abi } from '../abi/readAbi.js'
import { CODES, RpcError } from '../errors.js'
import { toQuantity } from '../hex.js'
import type { RpcRequest } from '../types.js'
import { type Budget, NO_BUDGET } from './budget.js'
import { callMethods } from './contracts/callMethods.js'
import { createContractIndex } from './contracts/contractIndex.js'
import { createExecute } from './contracts/execute.js'
import { devMethods } from './devMethods.js'
import { createEventIndex } from './eventIndex.js'
import { createEvents } from './events.js'
import { createSaboteur } from './faults.js'
import { createLogSearch, readLogFilter } from './logFilter.js'
import { createNonces } from './nonces.js'
import { readProviderOptions } from './options.js'
import { createFinder } from './params.js'
import { blockMethods } from './readMethods.js'
import { createShapes } from './shapes.js'
import { stagingMethods } from './stagingMethods.js'
import { checkStrictly } from './strict.js'
import type { Faults, Methods, Provider, ProviderOptions } from './types.js'
import { createCallRunner } from './wallet/callRunner.js'
import { connectMethods } from './wallet/connectMethods.js'
import { prepareMethods } from './wallet/prepareMethods.js'
import { createSender } from './wallet/sendMethods.js'
import { createWatchers } from './watchMethods.js'

/**
 * Shows a chain as an Ethereum node and wallet, to viem, ethers or any other client. There is no EVM:
 * an action whose type is an event of a contract becomes that log, and `functions` answer calls.
 *
 * @example
 * const provider = createProvider(chain, { contracts: [{ address, abi }] })
 * createPublicClient({ transport: custom(provider) })
 */
export function createProvider<const Abis extends readonly Abi[], State>(
  chain: Chain<State>,
  options?: ProviderOptions<Abis, NoInfer<State>>,
): Provider
export function createProvider(chain: Chain, options: ProviderOptions = {}): Provider {
  return createProviderWithin(NO_BUDGET, chain, options).provider
}

/** For a server, whose clients must not be able to fill its memory. `close` takes its functions off the chain. */
export function createProviderWithin(
  budget: Budget,
  given: Chain,
  options: ProviderOptions,
): { provider: Provider; close(): void } {
  checkChain('the first argument', given)
  const chain = budget.meter(given)
  const settings = readProviderOptions(options)
  const { chainId, strict } = settings
  const { contract } = internalsOfChain(chain)
  const emitterOf = createEventIndex(readContracts(settings.contracts))
  const contracts = createContractIndex(settings.contracts, settings.accounts)
  const execute = createExecute(contract, contracts, emitterOf, settings)
  const find = createFinder(chain, settings.finality)
  const nonces = createNonces(chain)
  const parts = { chain, find, contracts, execute, nonces }
  const shapes = createShapes(emitterOf, settings)
  const search = createLogSearch(chain, find, shapes)
  const { emit, on, removeListener } = createEvents()
  let saboteur = createSaboteur(chain, options.faults ?? {}, dropSocket)

  const watchers = createWatchers({ chain, shapes, search, budget }, (subscription, result) => {
    for (let left = saboteur.copies(); left > 0; left--)
      emit('message', { type: 'eth_subscription', data: { subscription, result } })
  })

  function dropSocket(error: RpcError): void {
    watchers.dropSubscriptions()
    emit('disconnect', error)
    emit('connect', { chainId: toQuantity(chainId) })
  }

  function setFaults(faults: Faults): void {
    saboteur = createSaboteur(chain, faults, dropSocket)
  }

  // After every option has been checked, so that a refused provider leaves no hook behind.
  const runner = createCallRunner(chain, contracts, execute, nonces)
  const sender = createSender(parts, settings, runner)

  const reads = mapOf({
    ...blockMethods(chain, find, shapes),
    ...callMethods(parts, options),
    ...prepareMethods(parts, settings),
    ...watchers.methods,
    eth_getLogs: ([filter], backend) => search(readLogFilter(filter), backend),
  })
  // No fault strikes these, so that a client can start and stop, and a test can stage what it likes.
  const controls = mapOf({
    ...watchers.removals,
    ...devMethods(chain, budget),
    ...stagingMethods(chain, emitterOf, sender.submit, contracts.hasAnyFunctions),
    ...sender.methods,
    ...connectMethods(settings),
    chainfold_setFaults: ([faults]) => setFaults(faults as Faults),
    eth_chainId: () => toQuantity(chainId),
    eth_syncing: () => false,
    net_version: () => String(chainId),
    net_listening: () => true,
    web3_clientVersion: () => 'chainfold',
  })

  async function request(call: RpcRequest): Promise<unknown> {
    const { method, params = [] } = isObject(call) ? call : ({} as RpcRequest)
    if (typeof method !== 'string')
      throw new RpcError(CODES.invalidRequest, 'a request must be like { method, params }.')
    const respond = reads.get(method) ?? controls.get(method)
    if (!respond)
      throw new RpcError(CODES.methodNotFound, `the method ${describe(method)} does not exist.`)
    const list = params ?? []
    if (!Array.isArray(list)) throw new RpcError(CODES.invalidParams, 'params must be an array.')
    if (strict) checkStrictly(method, list)
    budget.admit(call)

    try {
      const answer = reads.has(method)
        ? saboteur.answer(method, (backend) => respond(list, backend))
        : respond(list, { head: chain.getLastBlock(), rangeCap: Infinity })
      return (await answer) ?? null
    } catch (error) {
      throw toRpcError(error, controls.has(method))
    }
  }

  const provider: Provider = {
    request: request as Provider['request'],
    on(event, listener) {
      on(event, listener)
      return provider
    },
    removeListener(event, listener) {
      removeListener(event, listener)
      return provider
    },
    setFaults,
  }
  return { provider, close: runner.close }
}

const mapOf = (methods: Methods): Map<string, Methods[string]> => new Map(Object.entries(methods))

function toRpcError(error: unknown, isControl: boolean): RpcError {
  if (error instanceof RpcError) return error
  const { code, data } = isObject(error) ? error : ({} as Record<string, unknown>)
  const isRefusal =
    isControl && (error instanceof UsageError || error instanceof InvalidActionError)
  const fallback = isRefusal ? CODES.invalidParams : CODES.internalError
  return Object.assign(
    new RpcError(Number.isInteger(code) ? (code as number) : fallback, messageOf(error), data),
    { cause: error },
  )
}
