import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { PurlinError } from '../../core/errors.ts'
import { countOption, refuseUnknownOptions } from '../../core/options.ts'
import { randomToken } from '../../core/random.ts'
import { type Closure, KEY_PARAMETER } from '../../http/maintenance.ts'
import { hashToken } from '../../http/session/token-hash.ts'
import type { Runtime } from '../runtime.ts'
import { StoredSetting } from '../settings.ts'

const INTERVAL_MS = 2000
const LONGEST_MESSAGE = 1000
const FILE = 'data/maintenance.json'
const ROW = { owner: '', section: 'purlin.maintenance', name: 'state' }

/** Closes and opens the site, for every process. It is `app.maintenance`. */
export interface Maintenance {
  /** Gives the path that lets a browser in. `retryAfter` is in seconds, and 300 unless given. */
  on(options?: { readonly message?: string | undefined; readonly retryAfter?: number | undefined }): Promise<string>
  off(): Promise<void>
  /** What the database and the file say now. */
  status(): Promise<{ readonly isOn: boolean; readonly since?: Date; readonly message?: string }>
}

/** One use of the switch. Of those that a process sees, the latest counts. */
interface Switching {
  readonly at: number
  readonly closure?: Closure | undefined
}

interface Store {
  read(): Promise<string | undefined>
  write(text: string): Promise<unknown>
}

/** The state is in the database, which every server sees, and in a file, which works when the database does not. */
export class MaintenanceSwitch implements Maintenance {
  closure: Closure | undefined
  readonly #runtime: Runtime
  readonly #file: Store
  readonly #database: Store
  readonly #timers = new Map<Store, NodeJS.Timeout>()
  #at = 0
  #isShared = true
  #isStopped = false

  constructor(runtime: Runtime) {
    const { app } = runtime
    const path = join(app.root, FILE)
    this.#runtime = runtime
    this.#file = {
      read: () => readFile(path, 'utf8'),
      async write(text) {
        const part = `${path}.${randomToken(6)}`
        await mkdir(dirname(path), { recursive: true })
        await writeFile(part, text)
        await rename(part, path)
      },
    }
    this.#database = {
      read: async () => (await app.db(StoredSetting).where(ROW).first())?.value,
      write: (value) => app.db(StoredSetting).upsert({ ...ROW, value }),
    }
  }

  /** A test's app shares nothing, so it neither obeys nor changes the project's file. */
  async start(isShared: boolean): Promise<void> {
    this.#isShared = isShared
    if (!isShared) return
    // Outside production there is one machine, and the database stays closed until something needs it.
    const stores = this.#runtime.app.mode === 'production' ? [this.#file, this.#database] : [this.#file]
    await Promise.all(stores.map((store) => this.#follow(store)))
  }

  stop(): void {
    this.#isStopped = true
    for (const timer of this.#timers.values()) clearTimeout(timer)
  }

  async on(options: Parameters<Maintenance['on']>[0] = {}): Promise<string> {
    refuseUnknownOptions('maintenance.on()', options, ['message', 'retryAfter'])
    const { message } = options
    if (message !== undefined && (typeof message !== 'string' || message.length > LONGEST_MESSAGE))
      throw new PurlinError('invalid_setting', `The message must be a text of at most ${LONGEST_MESSAGE} characters.`)
    const retryAfter = countOption('retryAfter', options.retryAfter ?? 300)
    const key = randomToken()
    await this.#switch({ message, retryAfter, keyHash: hashToken(key) })
    return `/?${KEY_PARAMETER}=${key}`
  }

  off(): Promise<void> {
    return this.#switch(undefined)
  }

  async status(): ReturnType<Maintenance['status']> {
    if (this.#isShared) await Promise.all([this.#read(this.#file), this.#read(this.#database)])
    return this.closure ? { isOn: true, since: new Date(this.#at), message: this.closure.message } : { isOn: false }
  }

  async #switch(closure: Closure | undefined): Promise<void> {
    await this.status()
    // Later than the last one, even if the clock of the machine that made that runs ahead.
    const switching = { at: Math.max(this.#runtime.app.clock.now().getTime(), this.#at + 1), closure }
    if (this.#isShared) await this.#store(JSON.stringify(switching))
    this.#adopt(switching)
  }

  async #store(text: string): Promise<void> {
    const { logger, mode } = this.#runtime.app
    const [file, database] = await Promise.allSettled([
      this.#file.write(text),
      this.#runtime.apart(() => this.#database.write(text)),
    ])
    if (file.status === 'rejected' && (database.status === 'rejected' || mode !== 'production')) {
      throw new PurlinError('maintenance_not_stored', `Maintenance cannot be switched: ${file.reason}`, {
        fix: `Let the app write ${FILE} or, in production, reach its database.`,
      })
    }
    if (database.status === 'fulfilled') return
    const details = { category: 'maintenance', problem: String(database.reason) }
    logger.warn(details, 'The database did not take the change, so it holds only for the processes of this machine.')
  }

  /** Each store has its own round, so that a database that hangs does not hold up the file. */
  async #follow(store: Store): Promise<void> {
    await this.#read(store)
    if (this.#isStopped) return
    this.#timers.set(
      store,
      this.#runtime.apart(() => setTimeout(() => this.#follow(store), INTERVAL_MS).unref()),
    )
  }

  async #read(store: Store): Promise<void> {
    try {
      const text = await this.#runtime.apart(() => store.read())
      if (text) this.#adopt(JSON.parse(text))
    } catch {
      // There is no file yet, or the database is down. What was known last still holds.
    }
  }

  #adopt({ at, closure }: Switching): void {
    if (!(at > this.#at)) return
    this.#at = at
    this.closure = closure
  }
}
