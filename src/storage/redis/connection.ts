import type { Redis } from 'ioredis'
import { PurlinError } from '../../core/errors.ts'
import type { Logger } from '../../core/logger.ts'
import { inTime, isUnavailable, NoAnswer, openClient, unavailable } from './client.ts'
import type { RedisSettings } from './settings.ts'

const RETRY_MS = 250
/** Answers of a server that takes no writes, such as one that a failover has made a replica. */
const OUT_OF_SERVICE = /\b(?:READONLY|MISCONF|LOADING|MASTERDOWN|NOREPLICAS|BUSY)\b/

/** One connection, for as long as it lasts. */
export interface Link {
  readonly client: Redis
  /** What each of the app's keys starts with, before a colon. */
  readonly prefix: string
}

/** An app's way to Redis. While Redis is away, each use fails at once, and it is looked for in the background. */
export class RedisConnection {
  readonly settings: RedisSettings
  readonly #logger: Logger
  readonly #prepare: (client: Redis) => Promise<string>
  #link: Promise<Link> | undefined
  #current: Link | undefined
  #outage: unknown
  #retry: NodeJS.Timeout | undefined
  #isClosed = false

  /** `prepare` runs on each new connection before anything else does, and gives the prefix. */
  constructor(settings: RedisSettings, logger: Logger, prepare: (client: Redis) => Promise<string>) {
    this.settings = settings
    this.#logger = logger
    this.#prepare = prepare
  }

  /** Connects if need be. If this fails, nothing has been sent. */
  async link(): Promise<Link> {
    if (this.#isClosed) throw new PurlinError('connection_closed', 'The connection to Redis has been closed.')
    if (this.#outage) throw this.#outage
    return this.#link ?? this.#connect()
  }

  /** Fails with a 503 if Redis refuses the work, or takes too long. */
  async use<T>(work: (link: Link) => Promise<T>): Promise<T> {
    const link = await this.link()
    try {
      return await inTime(this.settings, work(link))
    } catch (cause) {
      const error = unavailable(this.settings, cause)
      if (cause instanceof NoAnswer || OUT_OF_SERVICE.test(String(cause))) this.#lose(link, error)
      throw error
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true
    clearTimeout(this.#retry)
    const link = await this.#link?.catch(() => undefined)
    link?.client.disconnect()
  }

  #connect(): Promise<Link> {
    this.#link = this.#open()
    this.#link.catch((error: unknown) => this.#lookAgain(error))
    return this.#link
  }

  async #open(): Promise<Link> {
    const client = await openClient(this.settings)
    try {
      const link = { client, prefix: await inTime(this.settings, this.#prepare(client)) }
      client.once('end', () => this.#lose(link))
      if (this.#outage) this.#logger.info({}, `Redis at ${this.settings.address} is back.`)
      this.#outage = undefined
      this.#current = link
      return link
    } catch (error) {
      client.disconnect()
      throw error instanceof PurlinError ? error : unavailable(this.settings, error)
    }
  }

  /** A connection that merely closed, as an idle one may be, is no outage unless the next cannot be made. */
  #lose(link: Link, error?: PurlinError): void {
    if (link !== this.#current || this.#isClosed) return
    this.#current = undefined
    if (!error) return void this.#connect()
    link.client.disconnect()
    this.#lookAgain(error)
  }

  #lookAgain(err: unknown): void {
    if (this.#isClosed) return
    if (!this.#outage && isUnavailable(err)) this.#logger.error({ err }, 'Redis is away, and is being looked for.')
    this.#outage = err
    this.#retry = setTimeout(() => this.#connect(), RETRY_MS).unref()
  }
}
