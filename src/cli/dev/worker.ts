import { once } from 'node:events'
import { type App, createApp } from '../../app/app.ts'
import { checkMigrations } from '../../app/check/database.ts'
import type { ListenOptions } from '../../app/listen.ts'
import type { Module } from '../../app/module.ts'
import { portSetting } from '../../app/option-values.ts'
import { readEnvironment } from '../../core/environment.ts'
import { PurlinError } from '../../core/errors.ts'
import { described } from '../command.ts'
import { loadApp } from '../load-app.ts'
import { announce, stopRequested } from '../serve.ts'
import { liveReload } from './live-reload.ts'

/** The exit code of a worker that no change to the code could help. */
export const HOPELESS = 78

/** Serves the app until it is told to stop. `lastUrl` is where the worker before it served, or `first`. */
export async function runWorker(given: ListenOptions, lastUrl: string): Promise<never> {
  const isFirst = !URL.canParse(lastUrl)
  const options = isFirst ? given : { ...given, port: Number(new URL(lastUrl).port) || 80 }
  const reload = liveReload()
  const stopped = Promise.race([stopRequested(), once(process, 'disconnect')])
  try {
    const { app, url } = await serveApp(reload.module, options).catch((error) =>
      serveError(error, reload.module, options),
    )
    process.send?.(url)
    if (isFirst) announce(app, url)
    await stopped
    reload.hangUp()
    await app.close()
  } catch (error) {
    console.error(described(error))
    process.exit(HOPELESS)
  }
  // The app's own timers and sockets must not hold up a restart.
  process.exit(0)
}

async function serveApp(reload: Module, options: ListenOptions): Promise<{ app: App; url: string }> {
  const declared = (await loadApp()).options
  const app = createApp({ ...declared, modules: [...(declared.modules ?? []), reload] })
  try {
    for (const name of await app.migrations.up()) console.log(`Applied the migration ${name}.`)
    await warnOfMissingMigrations(app)
    return { app, url: await app.listen(options) }
  } catch (error) {
    await app.close()
    throw error
  }
}

/** The first sign would otherwise be a page that fails on a column which is not there. */
async function warnOfMissingMigrations(app: App): Promise<void> {
  for (const { code, problem, fix } of await checkMigrations(app))
    if (code === 'missing_migration') console.warn(`${problem} ${fix}`)
}

/** An app that cannot start is replaced by one that shows why, so that the open page says so and recovers by itself. */
async function serveError(error: unknown, reload: Module, options: ListenOptions): Promise<{ app: App; url: string }> {
  if (error instanceof PurlinError && error.code === 'port_in_use') throw error
  console.error(`The app cannot start. ${described(error)}`)
  const silent = (): void => {}
  const app = createApp({
    pages: false,
    // The configuration may be the very thing that is broken.
    root: new URL('.', import.meta.url),
    env: {},
    config: { jobs: { inWeb: false } },
    database: 'sqlite::memory:',
    logger: { debug: silent, info: silent, warn: silent, error: silent },
    modules: [reload],
    filters: [{ before: () => Promise.reject(error) }],
  })
  const env = readEnvironment('.')
  const { port = portSetting(env), host = env.HOST || undefined } = options
  return { app, url: await app.listen({ port, host }) }
}
