import type { Command } from './command.ts'

export interface Entry {
  readonly summary: string
  /** Commands load when they are called for, so that none pays for another's imports. */
  load(): Promise<{ default: Command }>
}

export const CATALOGUE: Readonly<Record<string, Entry>> = {
  new: { summary: 'Write and install a new app', load: () => import('./commands/new.ts') },
  dev: { summary: 'Serve the app, and restart it when a file changes', load: () => import('./commands/dev.ts') },
  start: { summary: 'Serve the app in production', load: () => import('./commands/start.ts') },
  routes: { summary: 'List the routes', load: () => import('./commands/routes.ts') },
  'user create': { summary: 'Add a user', load: () => import('./commands/user-create.ts') },
}
