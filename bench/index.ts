// npm run bench                 measures everything
// npm run bench follow mining   measures those
import { cpus } from 'node:os'
import { HEADING } from './race.js'

// Each is loaded when its turn comes, so that no peer's code counts towards our heap.
const RACES = {
  forks: async () => (await import('./forks.js')).raceForks(),
  follow: async () => (await import('./follow.js')).raceFollowing(),
  shapes: async () => (await import('./shapes.js')).raceShapes(),
  tables: async () => (await import('./tables.js')).raceTables(),
  reorgs: async () => (await import('./reorgs.js')).raceReorgs(),
  deep: async () => (await import('./reorgs.js')).raceDeepReorg(),
  backfill: async () => (await import('./backfill.js')).raceBackfill(),
  decoding: async () => (await import('./decoding.js')).raceDecoding(),
  mining: async () => (await import('./mining.js')).raceMining(),
  coin: async () => (await import('./coin.js')).raceCoin(),
  start: async () => (await import('./startUp.js')).raceStartUp(),
}
const ALL = {
  // First, while the heap holds little else.
  memory: async () => (await import('./memory.js')).measureMemory(),
  storage: async () => (await import('./storage.js')).measureStorage(),
  network: async () => (await import('./network.js')).measureNetwork(),
  requests: async () => (await import('./requests.js')).measureRequests(),
  check: async () => (await import('./check.js')).measureCheck(),
  command: async () => (await import('./command.js')).measureCommand(),
  latency: async () => (await import('./latency.js')).measureLatency(),
  growth: async () => (await import('./growth.js')).measureGrowth(),
  ...RACES,
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ALL)
if (!names.every((name) => Object.hasOwn(ALL, name))) {
  console.error(`There are: ${Object.keys(ALL).join(' ')}`)
  process.exit(2)
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`)
const missed: string[] = []
for (const [index, name] of names.entries()) {
  if (!(name in RACES)) console.log()
  else if (!((names[index - 1] ?? '') in RACES)) console.log(`\n${HEADING}`)
  if ((await ALL[name as keyof typeof ALL]()) === false) missed.push(name)
}
if (missed.length > 0)
  console.error(`\nShort of a target: ${missed.join(', ')}. See docs/performance.md.`)
// Hardhat leaves threads running.
process.exit(missed.length > 0 ? 1 : 0)
