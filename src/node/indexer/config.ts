import type { SchemaOptions } from '../../adapters/graphql/options.js'
import type { Source } from '../../core/types.js'
import type { Effect, EffectsOptions } from '../../middleware/surface.js'
import type { OpenStoreOptions, Storage } from '../../storage/surface.js'
import type { Reducers, StateOf } from '../../store/surface.js'

/** What a config of `chainfold index` exports as its default: the options of `openStore`, and these. */
export interface IndexerConfig<R extends Reducers = Reducers, S extends Source = Source>
  extends Omit<OpenStoreOptions<R, S>, 'storage' | 'replayFrom'> {
  /** Default: files in `.chainfold/<the config's name>`, beside the config. */
  storage?: Storage
  effects?: readonly Effect<never, StateOf<R>>[]
  /** The `retry` of `effectsMiddleware`. */
  effectRetry?: EffectsOptions['retry']
  /** The options of `createSchema`. */
  graphql?: SchemaOptions
}
