export { settle } from './draft/settle.js'
export { copyTables, table } from './draft/table.js'
export {
  type AnyHandler,
  editWithHandlers,
  editWithReducer,
  type HandlerContext,
} from './editSlice.js'
export { copyPatch, createRecorder, type Writes } from './patches/recorder.js'
export type { Patch, Path } from './patches/types.js'
export { why } from './patches/why.js'
export { changedRows } from './table/changedRows.js'
export {
  childAt,
  copyOf,
  isCollection,
  isDrafted,
  isKey,
  isKeyed,
  putKey,
} from './table/containers.js'
export { keysInRange } from './table/range.js'
export { ABSENT, readRow } from './table/SharedRows.js'
export { compareKeys } from './table/SortedKeys.js'
export { TableView, tableOf, viewOf } from './table/TableView.js'
export { tableAt } from './table/tableAt.js'
export type { ReadonlyTable, TableKey } from './table/types.js'
export { Version } from './table/Version.js'
