export { invertPatches } from './invertPatches.js'
export { createObservable, type Feed, type Observable, reportFrom } from './observable.js'
export { observeStatus } from './observeStatus.js'
export { type Json, toJson } from './toJsonPatch.js'
export {
  internalsOfView,
  ON_CLOSE,
  onCloseOf,
  type SelectOptions,
  type View,
  withConfirmations,
} from './view.js'
export { copyWindow, type Moment, stateBefore, stateIn, type WindowCopy } from './windowCopy.js'
