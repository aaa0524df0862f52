import type { Random } from '../../core/random.js'
import type { Transport, TransportListener } from '../../middleware/surface.js'
import type { Latency } from './types.js'

/** The links between all nodes: slow, lossy, and sometimes cut. */
export interface Wire {
  transportOf(name: string): Transport
  /** Cuts the links between groups, and mends all others. */
  split(groups: readonly (readonly string[])[]): void
  /** Whether some node cannot hear another. */
  isSplit(): boolean
  /** False once the node's store has been closed. */
  isConnected(name: string): boolean
  withhold(name: string): void
  publish(name: string): void
  isWithholding(name: string): boolean
  setLatency(latency: Latency): void
  /** Runs the task once all that has been sent so far has arrived. */
  afterDelivery(task: () => void): void
}

interface Port {
  readonly listener: TransportListener
  group: number
  /** What a node that mines in private has not sent yet. */
  withheld?: [message: string, to?: string][]
}

export function createWire(
  after: (seconds: number, task: () => void) => void,
  random: Random,
  firstLatency: Latency,
  loss: number,
): Wire {
  const ports = new Map<string, Port>()
  let [min, max] = rangeOf(firstLatency)
  let slowest = max

  const canHear = (receiver: Port, sender: Port): boolean =>
    receiver.group === sender.group && !receiver.withheld

  function send(sender: Port, message: string, to?: string): void {
    if (sender.withheld) return void sender.withheld.push([message, to])
    for (const receiver of ports.values()) {
      const isMeant = receiver !== sender && (to === undefined || to === receiver.listener.id)
      if (!isMeant || !canHear(receiver, sender) || random() < loss) continue
      after(min + random() * (max - min), () => {
        // A link that is cut loses what was on its way.
        if (canHear(receiver, sender)) receiver.listener.onMessage(message)
      })
    }
  }

  return {
    transportOf: (name) => ({
      reachesAll: loss === 0,
      connect(listener) {
        // It starts connected, with nothing to tell: every chain is at genesis.
        const port: Port = { listener, group: -1 }
        ports.set(name, port)
        return {
          send: (message, to) => send(port, message, to),
          close: () => void ports.delete(name),
        }
      },
    }),

    split(groups) {
      for (const [name, port] of ports)
        port.group = groups.findIndex((group) => group.includes(name))
      for (const { listener } of ports.values()) listener.onOpen()
    },
    isSplit() {
      const all = [...ports.values()]
      return all.some((port) => !canHear(port, all[0] as Port))
    },
    isConnected: (name) => ports.has(name),

    withhold(name) {
      const port = ports.get(name)
      if (port) port.withheld ??= []
    },
    publish(name) {
      const port = ports.get(name)
      if (!port?.withheld) return
      const { withheld } = port
      port.withheld = undefined
      for (const [message, to] of withheld) send(port, message, to)
      port.listener.onOpen()
    },
    isWithholding: (name) => ports.get(name)?.withheld !== undefined,

    setLatency(latency) {
      ;[min, max] = rangeOf(latency)
      slowest = Math.max(slowest, max)
    },
    afterDelivery: (task) => after(slowest, task),
  }
}

const rangeOf = (latency: Latency): readonly [number, number] =>
  typeof latency === 'number' ? [latency * 0.5, latency * 1.5] : latency
