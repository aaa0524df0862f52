// The one back door. A chain, a store or a reducer shows users only its public methods. What the
// rest of the library needs of it hangs under this key, and each folder declares what that is.

/** Global, so that two copies of the package in one program know each other's objects. */
export const SEAM: unique symbol = Symbol.for('chainfold.seam')

type Entry = { readonly kind: string; readonly inside: unknown }

export interface Seam<Inside> {
  attach<Owner extends object>(owner: Owner, inside: Inside): Owner
  /** Also in a copy like `{ ...owner }`. */
  find(owner: unknown): Inside | undefined
}

export const createSeam = <Inside>(kind: string): Seam<Inside> => ({
  attach(owner, inside) {
    const entry: Entry = { kind, inside }
    return Object.defineProperty(owner, SEAM, {
      get: () => entry,
      enumerable: true,
      configurable: true,
    })
  },
  find(owner) {
    const entry = (owner as { [SEAM]?: Entry } | undefined)?.[SEAM]
    return entry?.kind === kind ? (entry.inside as Inside) : undefined
  },
})

export const CHAIN = 'chain'

/**
 * Whether a store may trust this source, and follow it synchronously. A copy like
 * `{ ...chain, getBlock }` may answer anything, and has a value where the chain has a getter.
 */
export const isChain = (source: object): boolean =>
  Object.getOwnPropertyDescriptor(source, SEAM)?.get?.().kind === CHAIN
