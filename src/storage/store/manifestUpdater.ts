import { isSame } from '../../core/isSame.js'
import type { Cancellation } from '../../core/waiting.js'
import type { Internals, Records } from '../../store/surface.js'
import { copyWindow } from '../../views/surface.js'
import { checkSourceIdentity } from './checkSource.js'
import { changeError, findChange, type Manifest } from './manifest.js'

/** Keeps the manifest up with what a running store finds out. */
export interface ManifestUpdater {
  get(): Manifest
  amend(change: Partial<Manifest>): void
  /** Notes the first head that the store sees, and the end of a replay. */
  review(): void
  /** Throws unless the source is the one that the stored blocks came from. */
  checkSource(cancellation?: Cancellation): Promise<void>
}

export function createManifestUpdater(
  name: string,
  internals: Internals,
  records: Records<Manifest>,
): ManifestUpdater {
  const { settings, undoWindow } = internals
  const get = (): Manifest => records.saved.get('manifest') as Manifest

  function amend(change: Partial<Manifest>): void {
    const amended = { ...get(), ...change }
    if (!isSame(amended, get())) records.set('manifest', amended)
  }

  return {
    get,
    amend,
    review() {
      const { historyEnd, firstBlock, replay } = get()
      const { head, sourceHead, phase } = internals.status.get()
      if (sourceHead && (!historyEnd || firstBlock === undefined)) {
        amend({ historyEnd: historyEnd ?? sourceHead, firstBlock: undoWindow.getFirstHeight() })
      }
      if (
        replay &&
        !replay.isOver &&
        (phase === 'synced' || (head?.number ?? -1) >= replay.end.number)
      )
        amend({ replay: { ...replay, isOver: true } })
    },
    async checkSource(cancellation) {
      const source = await checkSourceIdentity(
        name,
        settings,
        get().source,
        copyWindow(undoWindow),
        true,
        cancellation,
      )
      const change = findChange(get(), { ...get(), source })
      if (change) throw changeError(name, change)
      amend({ source })
    },
  }
}
