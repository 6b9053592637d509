import { diskStorage } from '../storage/disk.ts'
import { FileShelf, type Uploads } from '../storage/shelf.ts'
import { sweepFiles } from '../storage/sweep.ts'
import type { App } from './app.ts'

const SWEEP_INTERVAL_MS = 15 * 60_000

const sweepers = new WeakMap<App, () => Promise<unknown>>()

export function shelfOf(app: App): FileShelf {
  return new FileShelf(app, app.options.storage ?? diskStorage())
}

export function uploadsOf(app: App): Uploads {
  const shelf = shelfOf(app)
  return {
    save: (content, options) => shelf.save(content, options),
    open: (file, range) => shelf.open(file, range),
    sweep: () => sweepFiles(shelf, app.database.schema),
  }
}

export function startSweeping(app: App): void {
  let running: Promise<unknown> = Promise.resolve()
  const sweep = () =>
    app.uploads.sweep().catch((err: unknown) => app.logger.warn({ err }, 'Old uploads could not be removed.'))
  const timer = setInterval(() => {
    running = running.then(sweep)
  }, SWEEP_INTERVAL_MS).unref()
  sweepers.set(app, () => {
    clearInterval(timer)
    return running
  })
}

export function stopSweeping(app: App): Promise<unknown> | undefined {
  return sweepers.get(app)?.()
}
