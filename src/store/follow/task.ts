// Following a chain is synchronous, and following a node is not. So that both run the same code, it
// is written as generators: `yield* answerTo(x)` is an `await` that can also take no time at all.

export type Task<Result> = Generator<unknown, Result, unknown>

export function* answerTo<T>(question: T | Promise<T>): Task<T> {
  return (yield question) as T
}

/** Runs a task whose questions are all answered at once. */
export function runNow(task: Task<void>, isCancelled: () => boolean): void {
  let step = task.next()
  while (!step.done && !isCancelled()) step = task.next(step.value)
}

/** Runs a task whose questions may be promises. An abort ends it at once, even if one hangs. */
export function runAsync(task: Task<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    function advance(resume: () => IteratorResult<unknown>): void {
      if (signal.aborted) return
      try {
        const step = resume()
        if (step.done) resolve()
        else {
          Promise.resolve(step.value).then(
            (answer) => advance(() => task.next(answer)),
            (error) => advance(() => task.throw(error)),
          )
        }
      } catch (error) {
        reject(error)
      }
    }
    if (signal.aborted) resolve()
    signal.addEventListener('abort', () => resolve())
    advance(() => task.next())
  })
}

/** Waits, and leaves no timer behind when it is aborted. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    function wake(): void {
      clearTimeout(timer)
      signal.removeEventListener('abort', wake)
      resolve()
    }
    const timer = setTimeout(wake, signal.aborted ? 0 : ms)
    signal.addEventListener('abort', wake)
  })
}
