// JavaScript shows a function's text, but not the variables around it. V8's inspector shows both.

import { type Runtime, Session } from 'node:inspector'

export type AnyFunction = (...args: never[]) => unknown

export interface Closure {
  /** Where the function is written. Empty for one that is built in. */
  readonly url: string
  /** For what `bind` made: the function, its `this` and its arguments. */
  readonly bound: unknown[]
  /** The values that it sees under these names. Globals are left out. */
  variables(names: Iterable<string>, withTopLevel: boolean): [name: string, value: unknown][]
}

/** It asks this process alone, and opens no port. */
export function withClosures<Result>(
  work: (closureOf: (fn: AnyFunction) => Closure) => Result,
): Result {
  const session = new Session()
  session.connect()
  /** In its own thread, the inspector answers before `post` returns. */
  function ask<Answer>(method: string, params: object = {}): Answer {
    let outcome: [Error | null, unknown] | undefined
    session.post(method, params, (...given: [Error | null, unknown]) => (outcome = given))
    if (outcome?.[0]) throw outcome[0]
    return outcome?.[1] as Answer
  }
  const inside = (remote?: Runtime.RemoteObject): Runtime.GetPropertiesReturnType =>
    remote?.objectId
      ? ask('Runtime.getProperties', { objectId: remote.objectId, ownProperties: true })
      : { result: [] }

  const urls = new Map<string, string>()
  session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url))
  ask('Debugger.enable')
  ask('Debugger.disable')

  // Values cross between this code and the inspector through one box that both can see.
  const box: { value?: unknown } = {}
  const expression = '__chainfoldBox'
  Reflect.set(globalThis, expression, box)
  const remoteBox = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression }).result
  Reflect.deleteProperty(globalThis, expression)

  function fetchValue({ objectId, value, unserializableValue }: Runtime.RemoteObject): unknown {
    ask('Runtime.callFunctionOn', {
      objectId: remoteBox.objectId,
      functionDeclaration: 'function (value) { this.value = value }',
      arguments: [{ objectId, value, unserializableValue }],
    })
    return box.value
  }

  function closureOf(fn: AnyFunction): Closure {
    box.value = fn
    const { internalProperties = [] } = inside(inside(remoteBox).result[0]?.value)
    const internal = (name: string): Runtime.RemoteObject | undefined =>
      internalProperties.find((property) => property.name === name)?.value
    return {
      url: urls.get(internal('[[FunctionLocation]]')?.value?.scriptId) ?? '',
      bound: ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]']
        .flatMap((name) => internal(name) ?? [])
        .map(fetchValue),
      variables(wanted, withTopLevel) {
        const names = new Set(wanted)
        const scopes = inside(internal('[[Scopes]]')).result.filter(
          ({ value }) => value?.objectId && value.description !== 'Global',
        )
        return scopes
          .slice(0, withTopLevel ? undefined : -1)
          .flatMap((scope) => inside(scope.value).result)
          .flatMap(({ name, value }): [string, unknown][] =>
            // Deleting the name lets an inner variable hide an outer one.
            value && names.delete(name) ? [[name, fetchValue(value)]] : [],
          )
      },
    }
  }

  try {
    return work(closureOf)
  } finally {
    session.disconnect()
  }
}
