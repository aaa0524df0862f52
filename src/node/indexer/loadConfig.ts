import { checkOptions, isPlainObject } from '../../core/checks.js'
import { UsageError } from '../../core/errors.js'
import { OPEN_STORE_OPTIONS } from '../../storage/surface.js'
import { loadModule } from '../loadModule.js'
import type { IndexerConfig } from './config.js'

const OPTIONS = [
  ...OPEN_STORE_OPTIONS.filter((name) => name !== 'replayFrom'),
  'effects',
  'effectRetry',
  'graphql',
]

export async function loadConfig(file: string): Promise<IndexerConfig> {
  const config = await loadModule(file, 'indexer.config.ts')
  if (!isPlainObject(config) || !('source' in config))
    throw new UsageError(
      'a config ends with `export default { source, reducers }`. This one has no such export.',
    )
  checkOptions('the config', config, OPTIONS)
  return { ...config } as unknown as IndexerConfig
}
