import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { App } from '../app/app.ts'
import { PurlinError } from '../core/errors.ts'

const FILES = ['app.ts', 'app.tsx', 'app.js']

export function appFile(): string {
  const file = FILES.find((name) => existsSync(name))
  if (file) return file
  throw new PurlinError('no_app', `There is no app.ts in ${process.cwd()}.`, {
    fix: 'Run this in the folder of an app, or make one with "purlin new DIR".',
  })
}

/** The app in the working directory. */
export async function loadApp(): Promise<App> {
  const file = appFile()
  const exported: { default?: unknown } = await import(pathToFileURL(resolve(file)).href)
  if (exported.default instanceof App) return exported.default
  throw new PurlinError('no_app', `The default export of ${file} is not an app.`, {
    fix: 'Write "export default createApp({ … })", and check that package.json has "type": "module".',
  })
}

/** Runs `work` on the app in the working directory, and then closes it. */
export async function withApp<T>(work: (app: App) => Promise<T>): Promise<T> {
  const app = await loadApp()
  try {
    return await work(app)
  } finally {
    await app.close()
  }
}

/** Whether the models of the app, or of one module, have changes that no migration has. So they do if it would have to ask. */
export function lacksMigration(app: App, module?: string): Promise<boolean> {
  return app.migrations.make({ module, dryRun: true }).then(
    (made) => made.length > 0,
    (error) => error instanceof PurlinError || Promise.reject(error),
  )
}
