// Following a chain is synchronous, and following a node is not. So that both run the same code, it
// is written as generators: `yield* answerTo(x)` is an `await` that can also take no time at all.

export type Task<Result> = Generator<unknown, Result, unknown>

export function* answerTo<T>(question: T | Promise<T>): Task<T> {
  return (yield question) as T
}

/** Does the job of an AbortController, at a fraction of what one costs to create. */
export interface Cancellation {
  isCancelled: boolean
  readonly whenCancelled: Promise<void>
  cancel(): void
}

export function createCancellation(): Cancellation {
  let resolve: () => void
  const cancellation: Cancellation = {
    isCancelled: false,
    whenCancelled: new Promise((done) => {
      resolve = done
    }),
    cancel() {
      cancellation.isCancelled = true
      resolve()
    },
  }
  return cancellation
}

/** Runs a task whose questions are all answered at once. */
export function runNow(task: Task<void>, isCancelled: () => boolean): void {
  let answer: unknown
  while (!isCancelled()) {
    const step = task.next(answer)
    if (step.done) return
    answer = step.value
  }
}

/** Runs a task whose questions may be promises. Cancelling ends it at once, even if one hangs. */
export function runAsync(task: Task<void>, cancellation: Cancellation): Promise<void> {
  async function run(): Promise<void> {
    let resume = (): IteratorResult<unknown> => task.next()
    while (!cancellation.isCancelled) {
      const step = resume()
      if (step.done) return
      try {
        const answer = await step.value
        resume = () => task.next(answer)
      } catch (error) {
        resume = () => task.throw(error)
      }
    }
  }
  return Promise.race([run(), cancellation.whenCancelled])
}

/** Waits, and leaves no timer behind when it is cancelled. */
export async function sleep(ms: number, { whenCancelled }: Cancellation): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined
  const elapsed = new Promise((resolve) => {
    timer = setTimeout(resolve, ms)
  })
  await Promise.race([elapsed, whenCancelled])
  clearTimeout(timer)
}
