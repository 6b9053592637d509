import { setTimeout as sleep } from 'node:timers/promises'
import { PurlinError } from '../../core/errors.ts'
import { positiveOption, refuseUnknownOptions } from '../../core/options.ts'
import { joinPaths } from '../../http/routing/path.ts'
import type { Router } from '../../http/routing/router.ts'
import type { FastifySetup } from '../../http/server.ts'
import type { Connection } from '../../sql/connection.ts'
import { MAIN_CONNECTION } from '../../sql/connections.ts'
import { sql } from '../../sql/sql.ts'
import type { App } from '../app.ts'
import { redisOf } from '../redis.ts'

/** Something that the app needs in order to serve. For the `readiness` of an app or a module. */
export interface ReadinessCheck {
  /** It fails by throwing, by giving false, or by taking too long. */
  readonly run: (app: App) => unknown
  /** Its failure is reported, but the app still counts as ready. */
  readonly optional?: boolean
}

/** The `health` option of an app. */
export interface HealthOptions {
  /** Default: `/health`. */
  readonly path?: string
  /** The seconds that each check may take. Default: 2. */
  readonly timeout?: number
}

/** One check. Probes that arrive together share a run, so a flood of them cannot use up the pool. */
class Probe {
  readonly name: string
  readonly check: ReadinessCheck
  #running: Promise<boolean> | undefined
  #passed = true

  constructor(name: string, check: ReadinessCheck) {
    if (typeof check?.run !== 'function') {
      throw new PurlinError('invalid_setting', `The readiness check "${name}" has nothing to run.`, {
        fix: 'Write it like { run: (app) => … }.',
      })
    }
    refuseUnknownOptions(`The readiness check "${name}"`, check, ['run', 'optional'])
    this.name = name
    this.check = check
  }

  passes(app: App, seconds: number): Promise<boolean> {
    this.#running ??= this.#run(app, seconds).finally(() => {
      this.#running = undefined
    })
    return this.#running
  }

  async #run(app: App, seconds: number): Promise<boolean> {
    const over = new AbortController()
    const facts = { category: 'health', check: this.name }
    try {
      const late = sleep(seconds * 1000, undefined, { signal: over.signal }).then(() => {
        throw new Error(`It took longer than ${seconds} s.`)
      })
      if ((await Promise.race([late, (async () => this.check.run(app))()])) === false) throw new Error('It gave false.')
      if (!this.#passed) app.logger.info(facts, 'A readiness check passes again.')
      this.#passed = true
    } catch (err) {
      if (this.#passed) app.logger.warn({ ...facts, err }, 'A readiness check fails.')
      this.#passed = false
    } finally {
      over.abort()
    }
    return this.#passed
  }
}

/** The app goes on serving without one of its shards or ticket servers. */
function isSpare({ name, settings }: Connection): boolean {
  return name !== MAIN_CONNECTION && Boolean(settings.shard || settings.tickets)
}

function probesOf(app: App): Probe[] {
  const databases = app.database.connections
    .all()
    .map((connection): [string, ReadinessCheck] => [
      connection.name === MAIN_CONNECTION ? 'database' : `database.${connection.name}`,
      { run: () => connection.read(sql`select 1`), optional: isSpare(connection) },
    ])
  const redis = redisOf(app)
  const shared = Object.entries(redis ? { redis: { run: () => redis.use(({ client }) => client.ping()) } } : {})
  const declared = [...app.modules, app.options].flatMap((part) => Object.entries(part.readiness ?? {}))
  return [...new Map([...databases, ...shared, ...declared])].map(([name, check]) => new Probe(name, check))
}

async function readiness(app: App, probes: readonly Probe[], seconds: number): Promise<[number, object]> {
  const passed = await Promise.all(probes.map((probe) => probe.passes(app, seconds)))
  const failed = probes.filter((_, at) => !passed[at])
  const isReady = failed.every(({ check }) => check.optional)
  const checks = Object.fromEntries(probes.map(({ name }, at) => [name, passed[at] ? 'ok' : 'failed']))
  return [isReady ? 200 : 503, { status: !isReady ? 'unavailable' : failed.length > 0 ? 'degraded' : 'ok', checks }]
}

/** Straight on the server, so that no filter, sign-in or maintenance stands before them. The app's own routes win. */
export function healthRoutes(app: App, router: Router): FastifySetup {
  const { health = {} } = app.options
  if (health === false) return () => {}
  refuseUnknownOptions('health', health, ['path', 'timeout'])
  const { path = '/health' } = health
  const seconds = positiveOption('health.timeout', health.timeout ?? 2)
  const probes = probesOf(app)
  const ready = () => readiness(app, probes, seconds)
  const live = async (): Promise<[number, object]> => [200, { status: 'ok' }]

  return (server) => {
    for (const [end, answer] of Object.entries({ '/': ready, '/ready': ready, '/live': live })) {
      const url = joinPaths(path, end)
      if (router.byShape.has(url) || server.hasRoute({ method: 'GET', url })) continue
      server.get(url, async (_request, out) => {
        const [status, body] = await answer()
        return out.code(status).header('cache-control', 'no-store').send(body)
      })
    }
  }
}
