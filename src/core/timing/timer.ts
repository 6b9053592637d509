import { AsyncLocalStorage } from 'node:async_hooks'
import { channel } from 'node:diagnostics_channel'

const MOST_TIMERS = 10_000
const MOST_NOTES = 2000

/** What was timed. `custom` is for `timed()`. */
export type TimerKind =
  'request' | 'job' | 'filter' | 'handler' | 'query' | 'component' | 'template' | 'controller' | 'custom'

/** One timed piece of work, with those inside it. */
export interface Timer {
  readonly kind: TimerKind
  /** For a query, its SQL. */
  readonly name: string
  readonly details: Readonly<Record<string, unknown>>
  /** By `performance.now()`. */
  readonly startedAt: number
  /** Until it has ended, the time so far. */
  readonly milliseconds: number
  /** What it threw, if anything. */
  readonly error: unknown
  readonly parent: Timer | undefined
  readonly children: readonly Timer[]
}

/** Something that happened and took no time to speak of. */
export interface Note {
  readonly kind: 'policy' | 'translation' | 'mail'
  readonly details: Readonly<Record<string, unknown>>
}

/** The outermost timer. */
export interface Profile extends Timer {
  readonly notes: readonly Note[]
  /** How many timers were left out, because it was full. */
  readonly dropped: number
}

const started = channel('purlin:timer:start')
const ended = channel('purlin:timer:end')
const current = new AsyncLocalStorage<RunningTimer>()
/** How many profiles are being recorded. While there is none, a hook costs one comparison. */
let recording = 0

class RunningTimer implements Timer {
  readonly kind: TimerKind
  readonly name: string
  readonly details: Record<string, unknown>
  readonly startedAt = performance.now()
  readonly children: Timer[] = []
  error: unknown
  readonly #parent: RunningTimer | undefined
  #endedAt: number | undefined

  constructor(kind: TimerKind, name: string, details: Record<string, unknown>, parent?: RunningTimer) {
    this.kind = kind
    this.name = name
    this.details = details
    this.#parent = parent
  }

  /** A getter, so that a tree can be turned into JSON. */
  get parent(): Timer | undefined {
    return this.#parent
  }

  get profile(): Recording {
    return this.#parent?.profile ?? (this as unknown as Recording)
  }

  get milliseconds(): number {
    return (this.#endedAt ?? performance.now()) - this.startedAt
  }

  get isRunning(): boolean {
    return this.#endedAt === undefined
  }

  toJSON(): object {
    const { kind, name, details, milliseconds, children } = this
    return { kind, name, details, milliseconds, children }
  }

  /** Makes no promise where `work` makes none. */
  run<T>(work: () => T): T {
    let result: T
    started.publish(this)
    try {
      result = current.run(this, work)
    } catch (error) {
      return this.#fail(error)
    }
    if (!(result instanceof Promise)) return this.#finish(result)
    return result.then(
      (value) => this.#finish(value),
      (error) => this.#fail(error),
    ) as T
  }

  protected end(): void {
    this.#endedAt = performance.now()
    ended.publish(this)
  }

  #finish<T>(result: T): T {
    this.end()
    return result
  }

  #fail(error: unknown): never {
    this.error = error
    this.end()
    throw error
  }
}

/** A profile in the making. */
export class Recording extends RunningTimer implements Profile {
  readonly notes: Note[] = []
  dropped = 0
  size = 0
  /** Whether each query says which line made it, which costs a stack trace. */
  findsCallers = false

  override run<T>(work: () => T): T {
    recording++
    return super.run(work)
  }

  protected override end(): void {
    super.end()
    // Node 20 would otherwise go on tracking every promise of the process.
    if (--recording === 0) current.disable()
  }
}

/** Whether anything listens on `diagnostics_channel`. */
export function timersAreHeard(): boolean {
  return started.hasSubscribers || ended.hasSubscribers
}

/** The profile that the running code is part of, if any. */
export function currentProfile(): Recording | undefined {
  const profile = recording > 0 ? current.getStore()?.profile : undefined
  return profile?.isRunning ? profile : undefined
}

/** A hook asks this before it makes a name, details or a closure. */
export function isTiming(): boolean {
  return recording > 0 && currentProfile() !== undefined
}

export function timeAs<T>(kind: TimerKind, name: string, work: () => T, details?: Record<string, unknown>): T {
  const profile = currentProfile()
  if (!profile) return work()
  if (profile.size++ >= MOST_TIMERS) {
    profile.dropped++
    return work()
  }
  const parent = current.getStore() as RunningTimer
  const timer = new RunningTimer(kind, name, { ...details }, parent)
  parent.children.push(timer)
  return timer.run(work)
}

export function note(kind: Note['kind'], details: Note['details']): void {
  const notes = currentProfile()?.notes
  // A long page's policies and texts must not crowd out its mail.
  if (notes && notes.length < MOST_NOTES * (kind === 'mail' ? 2 : 1)) notes.push({ kind, details })
}

/**
 * Runs `work` under a timer of this name, and gives its result. Outside a profile, it only runs it.
 *
 * @example const rates = await timed('exchange rates', () => fetchRates())
 */
export function timed<T>(name: string, work: () => T, details?: Readonly<Record<string, unknown>>): T {
  return timeAs('custom', name, work, details)
}

/**
 * Records a profile of any code, such as a script or a job, and gives it with the result.
 *
 * @example const { profile } = await profiled('import', () => importFile(app, Item, file))
 */
export async function profiled<T>(name: string, work: () => T): Promise<{ result: Awaited<T>; profile: Profile }> {
  const profile = new Recording('custom', name, {})
  return { result: await profile.run(work), profile }
}
