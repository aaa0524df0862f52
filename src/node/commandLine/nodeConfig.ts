import type { Contract } from '../../chain/surface.js'
import { checkOptions, isPlainObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { PROVIDER_OPTIONS } from '../../ethereum/provider/options.js'
import type { ProviderOptions } from '../../ethereum/provider/types.js'
import type { HistoryOptions } from '../../testing/types.js'
import { loadModule } from '../loadModule.js'

/** What the module of `--config` exports: the options of `createProvider`, and the chain's rules. */
export interface NodeConfig extends ProviderOptions {
  contract?: Contract
  /** For `chainfold check`, in place of those that it would draw from the ABIs. */
  actions?: HistoryOptions['actions']
}

const OPTIONS = ['contract', 'actions', ...PROVIDER_OPTIONS]

export async function loadNodeConfig(file: string): Promise<NodeConfig> {
  const config = await loadModule(file, 'chainfold.config.ts')
  if (isPlainObject(config) && 'chain' in config)
    throw new UsageError('the command makes the chain. Export its `contract`, and not `chain`.')
  if (!isPlainObject(config) || !OPTIONS.some((name) => name in config)) {
    throw new UsageError(
      'a config ends with `export default { contract, contracts }`. This one has no such export.',
    )
  }
  checkOptions('the config', config, OPTIONS)
  return { ...config }
}
