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
  check: { summary: 'Report what is wrong with the app, and how to fix it', load: () => import('./commands/check.ts') },
  generate: { summary: 'Write a model, with pages if asked', load: () => import('./commands/generate.ts') },
  'migrate make': {
    summary: 'Write a migration for the changes to the models',
    load: () => import('./commands/migrate-make.ts'),
  },
  'migrate up': { summary: 'Apply the pending migrations', load: () => import('./commands/migrate-up.ts') },
  'migrate down': { summary: 'Undo the last migration', load: () => import('./commands/migrate-down.ts') },
  'migrate status': {
    summary: 'List the migrations and their states',
    load: () => import('./commands/migrate-status.ts'),
  },
  inspect: { summary: 'Write models for an existing database', load: () => import('./commands/inspect.ts') },
  admin: { summary: 'Open the admin and the API on any database', load: () => import('./commands/admin.ts') },
  import: { summary: 'Import a CSV or XLSX file into a model', load: () => import('./commands/import.ts') },
  db: { summary: "Open the database's own shell", load: () => import('./commands/db.ts') },
  'db backup': { summary: 'Copy a SQLite database while it is in use', load: () => import('./commands/db-backup.ts') },
  console: { summary: 'Open a REPL with the app and its models', load: () => import('./commands/console.ts') },
  run: { summary: 'Run a TypeScript script with the app', load: () => import('./commands/run.ts') },
  routes: { summary: 'List the routes', load: () => import('./commands/routes.ts') },
  'jobs work': { summary: 'Run jobs until told to stop', load: () => import('./commands/jobs-work.ts') },
  'jobs status': {
    summary: 'Count the jobs, and list those that failed',
    load: () => import('./commands/jobs-status.ts'),
  },
  'jobs retry': { summary: 'Queue failed jobs again', load: () => import('./commands/jobs-retry.ts') },
  'jobs discard': { summary: 'Remove failed or waiting jobs', load: () => import('./commands/jobs-discard.ts') },
  'maintenance on': { summary: 'Close the site to visitors', load: () => import('./commands/maintenance-on.ts') },
  'maintenance off': { summary: 'Open the site again', load: () => import('./commands/maintenance-off.ts') },
  'maintenance status': {
    summary: 'Say whether the site is closed',
    load: () => import('./commands/maintenance-status.ts'),
  },
  'shards status': {
    summary: 'List the shards and unfinished moves, or name the shard of a key',
    load: () => import('./commands/shards-status.ts'),
  },
  'shards move': { summary: "Move one key's rows to another shard", load: () => import('./commands/shards-move.ts') },
  'shards cancel': { summary: 'Undo an unfinished move', load: () => import('./commands/shards-cancel.ts') },
  'i18n extract': {
    summary: 'Bring the catalogues up to date with the source',
    load: () => import('./commands/i18n-extract.ts'),
  },
  'user create': { summary: 'Add a user', load: () => import('./commands/user-create.ts') },
  'user hash': {
    summary: 'Print the hash of a password, for a file of users',
    load: () => import('./commands/user-hash.ts'),
  },
}
