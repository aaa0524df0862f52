import { type Follower, followRemote } from '../remote/surface.js'
import type { Committer } from './commit.js'
import { handlersOf } from './defineReducer.js'
import { foldPlan } from './fold.js'
import type { Internals } from './internals.js'
import { walk } from './walk.js'

/** Any source but a chain may be slow, down or wrong. `src/remote` copes, and takes the same steps. */
export function followOther(internals: Internals, { commit }: Committer): Follower {
  const { settings, undoWindow, status, storage } = internals
  const { reducers } = settings
  return followRemote({
    ...settings,
    needsEveryBlock: reducers.some(([, reducer]) => handlersOf(reducer)?.needsEveryBlock),
    branch: undoWindow,
    status,
    storage,
    walk: (head) => walk(head, undoWindow, settings),
    carryOut: (plan, report) => commit(foldPlan(reducers, undoWindow, plan), report),
  })
}
