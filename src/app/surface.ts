export type { Tracker } from './transactions/types.js'
