import {
  type Block,
  type Chain,
  createRecording,
  createReplay,
  type Scenario,
  type Transaction,
} from 'chainfold'

const CALLS = ['mine', 'submit', 'drop', 'reorg', 'setHead', 'addBlock'] as const

/** What an indexer needs to know of a chain, in the order that it happened. */
export type ChainEvent =
  | { readonly type: 'submit'; readonly transaction: Transaction }
  | { readonly type: 'move'; readonly applied: readonly Block[]; readonly head: string }

/** What one step did. */
export interface Outcome {
  readonly headBefore: string
  /** The block that was mined or added, or the transaction that was sent. */
  readonly block?: Block
  readonly transaction?: Transaction
  /** What the story's author says of it. */
  note?: string
}

/** A story on a chain of its own. A chain only goes forwards, so going back takes a new playback. */
export interface Playback {
  readonly chain: Chain
  /** Orphans too, in the order that they came. */
  readonly blocks: Set<Block>
  readonly events: readonly ChainEvent[]
  /** One for each step so far, whether the story or a person made it. */
  readonly outcomes: readonly Outcome[]
  /** Plays the story's next step, if it has one. */
  step(): boolean
  /** The steps so far. */
  getScenario(): Scenario
}

/** `onStep` hears of each step once it is made, and whether a person made it. */
export function createPlayback(
  scenario: Scenario,
  onStep: (playback: Playback, isMove: boolean) => void,
): Playback {
  const { title, seed, difficulty } = scenario
  const recording = createRecording({ title, seed, difficulty })
  const { chain } = recording
  const blocks = new Set(chain.getBlocks())
  const events: ChainEvent[] = []
  const outcomes: Outcome[] = []
  let isReplaying = false

  chain.subscribe(({ applied }) => {
    for (const block of applied) blocks.add(block)
    events.push({ type: 'move', applied, head: chain.getLastBlock().hash })
  })
  chain.subscribePending(({ transaction }) => events.push({ type: 'submit', transaction }))

  // A block on a side branch moves no head, so listeners alone would miss steps.
  for (const name of CALLS) {
    const call = chain[name] as (...args: unknown[]) => unknown
    function watched(...args: unknown[]): unknown {
      const headBefore = chain.getLastBlock().hash
      const blockIn = (value: unknown) => chain.getBlock(String(Object(value).hash))
      // The recording leaves out a block that the chain has already.
      if (name === 'addBlock' && blockIn(args[0])) return call(...args)
      const result = call(...args)
      const block = blockIn(name === 'addBlock' ? args[0] : result)
      if (block) blocks.add(block)
      const transaction = name === 'submit' ? (result as Transaction) : undefined
      outcomes.push({ headBefore, block, transaction })
      onStep(playback, !isReplaying)
      return result
    }
    Object.assign(chain, { [name]: watched })
  }

  const replay = createReplay(scenario, { chain })

  function step(): boolean {
    const index = outcomes.length
    isReplaying = true
    try {
      const played = replay.step()
      if (outcomes[index]) outcomes[index].note = played?.note
      return played !== undefined
    } finally {
      isReplaying = false
    }
  }

  function getScenario(): Scenario {
    const recorded = recording.getScenario()
    const steps = recorded.steps.map((step, index) => {
      const { note } = outcomes[index] ?? {}
      return note ? { ...step, note } : step
    })
    return { ...recorded, steps }
  }

  const playback = { chain, blocks, events, outcomes, step, getScenario }
  return playback
}
