import cluster, { type Worker } from 'node:cluster'
import { stopRequested } from './serve.ts'

/** A worker that served for this long was not crashing in a loop. */
const SETTLED_MS = 10_000
const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 10_000
const SERVING = 'purlin.serving'
const STOP = 'purlin.stop'

/** Keeps a number of copies of this command running. They share its port. */
class Supervisor {
  readonly #living = new Map<Worker, { servingSince?: number; readonly ended: Promise<void> }>()
  readonly #pauses = new Set<NodeJS.Timeout>()
  #isStarted = false
  #isStopping = false
  #hasFailed = false

  /** False if a worker could not start. The first goes alone, so that a mistake in the app is reported once. */
  async start(count: number): Promise<boolean> {
    if (!(await this.#fork({ PURLIN_FIRST_WORKER: 'true' })) || this.#isStopping) return false
    this.#isStarted = (await Promise.all(Array.from({ length: count - 1 }, () => this.#fork()))).every(Boolean)
    return this.#isStarted
  }

  /** Lets each worker finish its requests and jobs, and says whether all did. */
  async stop(): Promise<boolean> {
    this.#isStopping = true
    for (const pause of this.#pauses) clearTimeout(pause)
    for (const [worker, { servingSince }] of this.#living) {
      // Not by a signal: Ctrl-C and systemd send one to every process, and a second would end the worker at once.
      if (servingSince === undefined) worker.process.kill('SIGTERM')
      else worker.send(STOP, () => {})
    }
    await Promise.all([...this.#living.values()].map(({ ended }) => ended))
    return !this.#hasFailed
  }

  kill(): void {
    for (const worker of this.#living.keys()) worker.process.kill('SIGKILL')
  }

  /** Says whether the worker came to serve. */
  #fork(env: Record<string, string> = {}, crashes = 0): Promise<boolean> {
    const worker = cluster.fork(env)
    const ended = new Promise<string | number>((resolve) => {
      worker.once('exit', (code, signal) => resolve(signal ?? code))
      // Any other error is a message that came too late, and the exit follows.
      worker.on('error', (error) => worker.process.pid === undefined && resolve(error.message))
    }).then((how) => this.#replace(worker, how, crashes))
    this.#living.set(worker, { ended })
    return new Promise((resolve) => {
      void ended.then(() => resolve(false))
      worker.on('message', (message) => {
        if (message !== SERVING || !this.#living.has(worker)) return
        this.#living.set(worker, { ended, servingSince: performance.now() })
        if (this.#isStarted) console.log(`Worker ${worker.process.pid} has taken over.`)
        resolve(true)
      })
    })
  }

  #replace(worker: Worker, how: string | number, earlierCrashes: number): void {
    const servingSince = this.#living.get(worker)?.servingSince
    const hasServed = servingSince !== undefined
    this.#living.delete(worker)
    if (this.#isStopping) this.#hasFailed ||= hasServed && how !== 0
    if (this.#isStopping || !(hasServed || this.#isStarted)) return
    const crashes = hasServed && performance.now() - servingSince > SETTLED_MS ? 0 : earlierCrashes
    const cause = typeof how === 'number' ? `code ${how}` : how
    console.error(`Worker ${worker.process.pid} ended with ${cause}. Starting another.`)
    const pause = setTimeout(
      () => {
        this.#pauses.delete(pause)
        void this.#fork({}, crashes + 1)
      },
      Math.min(FIRST_PAUSE_MS * 2 ** crashes, LONGEST_PAUSE_MS),
    )
    this.#pauses.add(pause)
  }
}

/** Runs the workers until a signal comes, and gives the exit code. */
export async function superviseWorkers(count: number): Promise<number> {
  const supervisor = new Supervisor()
  const stopped = stopRequested().then(() => true)
  const isServing = await Promise.race([supervisor.start(count), stopped.then(() => undefined)])
  if (isServing) console.log(`${count} worker${count === 1 ? ' is' : 's are'} serving.`)
  if (isServing !== false) await stopped
  void stopRequested().then(() => supervisor.kill())
  return (await supervisor.stop()) && isServing !== false ? 0 : 1
}

/** What a worker has to do with its supervisor. */
export interface Supervision {
  /** The one worker that speaks for all at the start. */
  readonly isFirst: boolean
  /** Resolves when the supervisor asks, or has died. */
  readonly stopped: Promise<void>
  reportServing(): void
  /** Without this, the channel to the supervisor would keep the process alive. */
  leave(): void
}

/** Undefined unless `superviseWorkers` started this process. */
export function supervision(): Supervision | undefined {
  const { worker } = cluster
  if (!worker) return undefined
  return {
    isFirst: process.env.PURLIN_FIRST_WORKER === 'true',
    stopped: new Promise((resolve) => {
      process.on('message', (message) => message === STOP && resolve())
      worker.once('disconnect', () => {
        // Node would otherwise exit here, in the middle of requests.
        worker.exitedAfterDisconnect = true
        resolve()
      })
    }),
    reportServing: () => void worker.send(SERVING, () => {}),
    leave: () => void (process.connected && process.disconnect()),
  }
}
