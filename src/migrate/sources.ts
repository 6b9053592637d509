import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { PurlinError } from '../core/errors.ts'
import type { AnyModel } from '../model/model.ts'
import type { Connection } from '../sql/connection.ts'
import { canonical } from './layout.ts'
import { Migration, type Migrations } from './migration.ts'
import type { Step } from './steps/types.ts'

const CODE = /\.(?:ts|mts|js|mjs)$/
const NOT_A_MIGRATION = /^[_.]|\.(?:d|test|spec)\.\w+$/

/** As much of a module as migrations need to know. */
export interface MigratedModule {
  readonly name: string
  readonly instanceOf?: string
  readonly models?: readonly AnyModel[]
  readonly migrations?: Migrations
}

export interface MigrationName {
  /** The module that it came with; none for the app's own. */
  readonly module: string | undefined
  readonly name: string
}

/** A migration as the code has it now. */
export interface Source extends MigrationName {
  readonly connection: string
  readonly steps: readonly Step[]
  readonly checksum: string
}

export function labelOf({ module, name }: MigrationName): string {
  return module ? `${module}/${name}` : name
}

/** With the shard or the ticket server, for a migration that runs on several. */
export function labelOn({ isMember, settings }: Connection, migration: MigrationName): string {
  return isMember ? `${labelOf(migration)} on ${settings.name}` : labelOf(migration)
}

export function namesake<Other extends MigrationName>(one: MigrationName, others: readonly Other[]): Other | undefined {
  return others.find(({ module, name }) => module === one.module && name === one.name)
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex')
}

function byName(one: MigrationName, other: MigrationName): number {
  return one.name < other.name ? -1 : 1
}

/** The app's migrations, in order, without loading them. */
export async function listFolder(folder: string): Promise<(MigrationName & { file: string })[]> {
  const files = existsSync(folder) ? await readdir(folder) : []
  const listed = files
    .filter((file) => CODE.test(file) && !NOT_A_MIGRATION.test(file))
    .map((file) => ({ module: undefined, name: file.replace(CODE, ''), file: join(folder, file) }))
    .sort(byName)
  const twice = listed.find(({ name }, at) => name === listed[at + 1]?.name)
  if (!twice) return listed
  throw new PurlinError('invalid_migration', `Two files in ${folder} are named ${twice.name}.`, { fix: 'Remove one.' })
}

export function moduleSources(modules: readonly MigratedModule[]): Source[] {
  return modules.flatMap(({ name: module, migrations = {} }) =>
    Object.entries(migrations)
      .map(([name, migration]) => toSource({ module, name }, migration, ''))
      .sort(byName),
  )
}

export async function folderSources(folder: string): Promise<Source[]> {
  const sources: Source[] = []
  for (const { file, ...name } of await listFolder(folder)) {
    const text = await readFile(file, 'utf8')
    // The query makes a long-lived process load a file again once it has changed.
    const loaded = await import(`${pathToFileURL(file).href}?content=${sha256(text).slice(0, 12)}`).catch(
      (cause: Error) => {
        throw new PurlinError('invalid_migration', `The migration ${name.name} could not be loaded. ${cause.message}`, {
          cause,
        })
      },
    )
    sources.push(toSource(name, loaded.default, text))
  }
  return sources
}

function toSource(name: MigrationName, migration: unknown, text: string): Source {
  if (!(migration instanceof Migration)) {
    throw new PurlinError('invalid_migration', `${labelOf(name)} is not a migration.`, {
      fix: "Make it with migration([…]) from 'purlin/migrate'. In a file, that is the default export.",
    })
  }
  const { steps, connection } = migration
  // A function's own text depends on what compiled it, so the file stands for it, less what a formatter changes.
  const code = steps.some((step) => step.do === 'data') ? text.replace(/[\s'";,()]/g, '') : ''
  return { ...name, connection, steps, checksum: sha256(canonical(steps) + code) }
}
