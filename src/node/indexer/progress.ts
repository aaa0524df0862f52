import type { StoreStatus } from '../../store/surface.js'

/** The rate is that of about the last ten seconds. */
const WINDOW_MS = 10_000
const BAR_WIDTH = 20

type Phase = StoreStatus['phase'] | 'paused'

export interface Progress {
  readonly phase: Phase
  readonly head: StoreStatus['head']
  readonly sourceHead: StoreStatus['sourceHead']
  /** From 0 to 1, counted from the first block to index. */
  readonly done: number
  readonly blocksPerSecond: number
  readonly secondsLeft: number | undefined
}

/** Makes a function that gives the progress. Call it often, because each call is a sample. */
export function createProgressMeter(
  getStatus: () => Omit<StoreStatus, 'phase'> & { phase: Phase },
  getFirstBlock: () => number,
  now = Date.now,
): () => Progress {
  const samples: { time: number; height: number }[] = []

  return () => {
    const { head, sourceHead, phase } = getStatus()
    const before = Math.max(0, getFirstBlock()) - 1
    const [time, height] = [now(), head?.number ?? before]
    // A `fromBlock` below zero means nothing until the first head is seen.
    if (!sourceHead) samples.length = 0
    else samples.push({ time, height })
    while (samples.length > 2 && time - (samples[1]?.time ?? time) > WINDOW_MS) samples.shift()

    const [oldest = { time, height }] = samples
    const blocksPerSecond =
      time > oldest.time ? Math.max(0, ((height - oldest.height) * 1000) / (time - oldest.time)) : 0
    const left = Math.max(0, (sourceHead?.number ?? Infinity) - height)
    return {
      phase,
      head,
      sourceHead,
      done: left === 0 ? 1 : (height - before) / (height - before + left),
      blocksPerSecond,
      secondsLeft: left === 0 ? 0 : blocksPerSecond > 0 ? left / blocksPerSecond : undefined,
    }
  }
}

const count = (value: number): string => Math.round(value).toLocaleString('en-US')

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`
}

export function describeProgress({
  phase,
  head,
  sourceHead,
  done,
  blocksPerSecond,
  secondsLeft,
}: Progress): string {
  const place = head ? `block ${count(head.number)}` : 'no block yet'
  if (phase !== 'syncing' || !sourceHead) return `${phase}, ${place}`
  const rate = blocksPerSecond < 10 ? blocksPerSecond.toFixed(1) : count(blocksPerSecond)
  const pace = secondsLeft === undefined ? '' : `, ${rate} blocks/s, ${duration(secondsLeft)} left`
  return `${Math.floor(done * 100)}% ${place} of ${count(sourceHead.number)}${pace}`
}

export const drawBar = ({ done }: Progress): string =>
  '█'.repeat(Math.floor(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')
