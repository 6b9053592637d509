import type { AppServices } from './app-services.ts'

const INTERVAL_MS = 15 * 60_000

/** Gives what removes old rows in passing, at most once in a while for each app. A failure is only logged. */
export function sweeper(
  what: string,
  remove: (app: AppServices, now: Date) => Promise<unknown>,
): (app: AppServices) => Promise<void> {
  const lastSweeps = new WeakMap<AppServices, number>()
  return async (app) => {
    const now = app.clock.now()
    if (now.getTime() - (lastSweeps.get(app) ?? 0) < INTERVAL_MS) return
    lastSweeps.set(app, now.getTime())
    await remove(app, now).catch((err: unknown) => app.logger.warn({ err }, `${what} could not be removed.`))
  }
}
