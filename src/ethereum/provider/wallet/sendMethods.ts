import type { Chain } from '../../../chain/surface.js'
import { CALL } from '../../../core/batch.js'
import type { Action } from '../../../core/types.js'
import type { Hex } from '../../hex.js'
import { contextAfter, messageParam } from '../contracts/callMethods.js'
import type { Execute } from '../contracts/message.js'
import { feesOf, GAS_LIMIT, gasOf, outbids } from '../gas.js'
import { isSentBy, type Nonces } from '../nonces.js'
import { addressParam, needParam } from '../params.js'
import type { Methods, Settings } from '../types.js'
import { type CallRunner, executeNow, messageOf, outcomeOf } from './callRunner.js'
import { readSigned } from './readSigned.js'
import { readUnsigned } from './readUnsigned.js'
import { refuse, requestOf, type Sent } from './request.js'

/** The methods that take a transaction, and `submit`, which mines an action if `automine` is on. */
export function createSender(
  { chain, execute, nonces }: { chain: Chain; execute: Execute; nonces: Nonces },
  settings: Settings,
  runner: CallRunner,
): { methods: Methods; submit(action: Action): string } {
  const { accounts, chainId } = settings
  let { automine } = settings
  const nextNonceOf = (sender: Hex): number => nonces.afterPending(chain.getLastBlock(), sender)

  function submit(action: Action): string {
    const { hash, type, from, nonce = 0 } = chain.submit(action)
    // One that waits behind a gap would only make an empty block.
    if (automine && (type !== CALL || nonce < nextNonceOf(from as Hex))) chain.mine()
    return hash
  }

  /** The checks of geth's pool, but for funds and the lowest price. */
  function checkAdmission({ hash, from, nonce, request }: Sent): void {
    const rival = chain.getPending().find((each) => each.nonce === nonce && isSentBy(each, from))
    if (rival?.hash === hash) refuse('already known')
    const [gas, needed] = [BigInt(request.gas), gasOf(request)]
    if (gas > GAS_LIMIT) refuse('exceeds block gas limit')
    const { cap, tip } = feesOf(request)
    if (tip > cap) refuse('max priority fee per gas higher than max fee per gas')
    if (gas < needed) refuse(`intrinsic gas too low: gas ${gas}, minimum needed ${needed}`)
    const next = nonces.after(chain.getLastBlock(), from)
    if (nonce < next) refuse(`nonce too low: next nonce ${next}, tx nonce ${nonce}`)
    const bid = rival && requestOf(rival)
    if (bid && !outbids(request, bid)) refuse('replacement transaction underpriced')
    // The mempool replaces a rival by itself, but only one whose sender is spelled the same.
    if (rival && rival.from !== from) chain.drop(rival.hash)
  }

  function send(sent: Sent): string {
    checkAdmission(sent)
    const { request, ...transaction } = sent
    const message = messageOf(sent.from, request)
    // It is run again when it is mined. Until then, this is what it is expected to do.
    const context = { ...contextAfter(chain, chain.getLastBlock(), message), transaction }
    const payload = { request, ...outcomeOf(execute, message, context) }
    runner.own(sent.hash)
    return submit({ type: CALL, payload, ...transaction })
  }

  const setAutomine: Methods[string] = ([isOn]) => {
    needParam(typeof isOn === 'boolean', 'automine', 'true or false', isOn)
    automine = isOn
  }

  const methods: Methods = {
    eth_sendRawTransaction: ([raw]) => send(readSigned(raw, chainId)),
    eth_sendTransaction([param]) {
      const message = messageParam(param)
      const fields = param as Record<string, unknown>
      if (!accounts.includes(addressParam(fields.from)))
        refuse(
          `unknown account: add ${message.from} to the provider's \`accounts\`, or sign with its key.`,
        )
      const sent = readUnsigned(message, fields, {
        ...settings,
        nextNonce: nextNonceOf(message.from),
      })
      // A node that has to estimate the gas finds out that the call reverts, and sends nothing.
      if ((fields.gas ?? undefined) === undefined)
        executeNow(execute, message, contextAfter(chain, chain.getLastBlock(), message))
      return send(sent)
    },
    evm_setAutomine: setAutomine,
    anvil_setAutomine: setAutomine,
    anvil_getAutomine: () => automine,
    hardhat_getAutomine: () => automine,
  }
  return { methods, submit }
}
