import type { Middleware } from 'redux'
import { checkOptions, describe } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { readRetry, storeSeam } from '../../store/surface.js'
import { readEffects } from './options.js'
import { runEffects } from './runEffects.js'
import type { Effect, Effects, EffectsOptions } from './types.js'

/**
 * Does things outside the state, such as sending mail, for the actions of new blocks. Each effect
 * runs after the commit, one action at a time, and never for a block that is already orphaned.
 *
 * @example
 * const effects = effectsMiddleware([{ type: 'Transfer', confirmations: 12, run: notify }])
 * createStore({ source, reducers, middleware: [effects] })
 */
export function effectsMiddleware<Payloads extends unknown[]>(
  given: readonly [...{ [Index in keyof Payloads]: Effect<Payloads[Index]> }],
  options: EffectsOptions = {},
): Effects {
  const effects = readEffects(given)
  checkOptions('effectsMiddleware', options, ['retry'])
  const { retry: asked = {} } = options
  const retry = { ...readRetry(asked), attempts: asked.attempts ?? 3 }
  let idle: (() => Promise<void>) | undefined
  let isInUse = false

  const middleware: Middleware = (api) => {
    const internals = storeSeam.find(api)?.internals
    if (!internals)
      throw new UsageError("effectsMiddleware goes in a chainfold store's `middleware`.")
    if (isInUse) throw new UsageError('this effectsMiddleware is in use. Make one for each store.')
    const nameless = internals.storage && given.find(({ name }) => name === undefined)
    if (nameless) {
      throw new UsageError(
        `the effect for ${describe(nameless.type)} needs a \`name\`, to be found again after a restart.`,
      )
    }
    idle = runEffects(internals, api, effects, retry)
    isInUse = true
    internals.watchers.add({
      onClose() {
        isInUse = false
      },
    })
    return (next) => next
  }
  return Object.assign(middleware, { idle: async () => idle?.() })
}
