// A call runs at once while a block is mined, and may wait for a user's handler in `eth_call`. So that
// both run the same code, it is a generator: `yield* answerTo(x)` is an `await` that can take no time.

export type Task<Result> = Generator<unknown, Result, unknown>

export function* answerTo<T>(question: T | Promise<T>): Task<T> {
  return (yield question) as T
}

export async function runAsync<Result>(task: Task<Result>): Promise<Result> {
  let step = task.next()
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (answer) => task.next(answer),
      (error) => task.throw(error),
    )
  }
  return step.value
}
