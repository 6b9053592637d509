import type { Socket } from 'node:net'

/** What a driver tells about its pool. */
export interface Watched {
  /** Whether any connection is in use. */
  isInUse(): boolean
  /** Opens and closes a connection outside the pool. It gives false only if nothing answered, not even a refusal. */
  answers(): Promise<boolean>
}

const UNANSWERED = ['ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH']
const LOOKS_PER_TIMEOUT = 4

/** Whether an attempt to connect ended without a word from the other side. */
export function isUnanswered(error: unknown): boolean {
  return UNANSWERED.includes((error as NodeJS.ErrnoException).code ?? '')
}

/**
 * Hangs up on a server that has frozen or dropped off the network, for whose answers TCP would wait a quarter of an
 * hour or for ever. Silence alone may be a slow query, so it first tries a new connection. It costs a query nothing.
 */
export class Watchdog {
  readonly #watched: Watched
  readonly #sockets = new Map<Socket, number>()
  readonly #timer: NodeJS.Timeout
  #silentLooks = 0
  #isAsking = false

  constructor(patience: number, watched: Watched) {
    this.#watched = watched
    this.#timer = setInterval(() => void this.#look(), patience / LOOKS_PER_TIMEOUT).unref()
  }

  watch(socket: Socket): void {
    this.#sockets.set(socket, -1)
    socket.once('close', () => this.#sockets.delete(socket))
  }

  stop(): void {
    clearInterval(this.#timer)
  }

  async #look(): Promise<void> {
    if (this.#isAsking) return
    const isSilent = !this.#hasHeard() && this.#sockets.size > 0 && this.#watched.isInUse()
    this.#silentLooks = isSilent ? this.#silentLooks + 1 : 0
    if (this.#silentLooks < LOOKS_PER_TIMEOUT) return
    this.#silentLooks = 0
    this.#isAsking = true
    // Twice, because a time-out also passes while this process is too busy to hear the answer.
    const isGone = !(await this.#answers()) && !(await this.#answers())
    this.#isAsking = false
    if (isGone) for (const socket of this.#sockets.keys()) socket.destroy(new Error('The server stopped answering'))
  }

  async #answers(): Promise<boolean> {
    return (await this.#watched.answers().catch(() => true)) || this.#hasHeard()
  }

  #hasHeard(): boolean {
    let hasHeard = false
    for (const [socket, before] of this.#sockets) {
      hasHeard ||= socket.bytesRead !== before
      this.#sockets.set(socket, socket.bytesRead)
    }
    return hasHeard
  }
}
