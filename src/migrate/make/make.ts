import { mkdir, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { PurlinError } from '../../core/errors.ts'
import { snakeCase } from '../../core/names.ts'
import { suggest } from '../../core/suggest.ts'
import type { Database } from '../../model/database.ts'
import type { Table } from '../../model/schema/table.ts'
import { MAIN_CONNECTION } from '../../sql/connections.ts'
import { schedule } from '../history.ts'
import type { Layout } from '../layout.ts'
import { modelLayout, tableLayout } from '../model-layout.ts'
import { folderSources, type MigratedModule, moduleSources, type Source } from '../sources.ts'
import { describeStep } from '../steps/describe.ts'
import type { Step } from '../steps/types.ts'
import { adoptionSteps } from './adopt.ts'
import { compare } from './compare.ts'
import { Draft } from './draft.ts'
import { printMigration } from './print.ts'
import { type MakeAnswers, Questions } from './questions.ts'

const LONGEST_TITLE = 60

/** What to make a migration of, and the answers to what `make` may ask. */
export interface MakeOptions extends MakeAnswers {
  /** A few words for the file's name. Default: what its first step does. */
  readonly name?: string | undefined
  /** Makes the migration that this module lacks, rather than the app's. It is written only if `folder` is given. */
  readonly module?: string | undefined
  /** Where to write. Default: the app's `migrations` folder. */
  readonly folder?: string | undefined
  /** Gives the migration without writing it. */
  readonly dryRun?: boolean | undefined
  /** Makes a migration with an empty data step, whatever the models say. */
  readonly data?: boolean | undefined
  /** Takes over the existing tables of the models that no migration knows yet, and does nothing else. */
  readonly adopt?: boolean | undefined
}

/** A migration that `make` has put together. */
export interface MadeMigration {
  readonly name: string
  /** Its path, if it was written. */
  readonly file: string | undefined
  readonly source: string
  /** What each step does. */
  readonly steps: readonly string[]
  /** What may be asked or refused when it is applied. */
  readonly notes: readonly string[]
}

export interface Project {
  readonly database: Database
  readonly modules: readonly MigratedModule[]
  readonly folder: string
}

type Drafted = Pick<Draft, 'steps' | 'notes'> & { readonly connection: string }

export async function makeMigrations(project: Project, options: MakeOptions): Promise<MadeMigration[]> {
  const { module, name: title, dryRun } = options
  const known = project.modules.map(({ name }) => name)
  if (module !== undefined && !known.includes(module)) {
    throw new PurlinError('unknown_module', `This app has no module "${module}".`, { fix: suggest(module, known) })
  }
  const { instanceOf = module } = project.modules.find(({ name }) => name === module) ?? {}
  if (instanceOf !== module && !dryRun) {
    throw new PurlinError(
      'module_instance',
      `The migrations of "${module}" are written under the name "${instanceOf}".`,
      {
        fix: `Mount the module under that name, and pass --module ${instanceOf}.`,
      },
    )
  }
  const sources = [...moduleSources(project.modules), ...(await folderSources(project.folder))]
  const drafts: Drafted[] = options.data
    ? [{ connection: MAIN_CONNECTION, steps: [{ do: 'data', title: title ?? 'Change rows' }], notes: [] }]
    : await draftAll(project, sources, options)

  const folder = options.folder === undefined ? (module ? undefined : project.folder) : resolve(options.folder)
  const made: MadeMigration[] = []
  let last = sources.findLast((source) => source.module === module)?.name
  for (const { connection, steps, notes } of drafts) {
    const name = `${nextNumber(last, module ? undefined : project.database.clock.now())}_${titleOf(title, steps)}`
    const source = printMigration(steps, connection)
    const file = folder && !dryRun ? join(folder, `${name}.ts`) : undefined
    if (folder && file) {
      await mkdir(folder, { recursive: true })
      await writeFile(file, source, { flag: 'wx' })
    }
    made.push({ name, file, source, steps: steps.map(describeStep), notes })
    last = name
  }
  return made
}

async function draftAll(project: Project, sources: readonly Source[], options: MakeOptions): Promise<Drafted[]> {
  const { database, modules } = project
  const questions = new Questions(options)
  const drafts = new Map<string, Draft>()
  for (const source of sources) database.connections.get(source.connection)
  for (const { name: connection } of database.connections.withClusters()) {
    const { layout } = schedule(sources.filter((source) => source.connection === connection))
    const wanted = modelLayout(database.schema, connection)
    const all = database.schema.tables.filter((table) => table.connection.name === connection)
    const tables = all.filter((table) => table.managed && ownerOf(table, modules) === options.module)
    const unmanaged = all.flatMap((table) => (table.managed ? [] : table.baseName))
    refuseMissingTargets(tables, layout, modules)
    const draft = new Draft(layout, options.module, unmanaged)
    if (options.adopt) {
      const unknown = tables.filter(({ baseName }) => !layout.has(baseName))
      for (const step of adoptionSteps(unknown.map(tableLayout))) draft.add(step)
    } else await compare(draft, tables, wanted, questions)
    drafts.set(connection, draft)
  }
  questions.refuseUnused()
  spreadModelRenames([...drafts.values()])
  return [...drafts].flatMap(([connection, { steps, notes }]) => (steps.length > 0 ? { connection, steps, notes } : []))
}

/** Rows on one connection may name the models of another. */
function spreadModelRenames(drafts: readonly Draft[]): void {
  const renames = drafts.flatMap((draft) => draft.steps.filter((step) => step.do === 'renameModel'))
  for (const draft of drafts) {
    if (![...draft.layout.values()].some(({ columns }) => columns.some((column) => column.namesModel))) continue
    draft.steps.push(...renames.filter((step) => !draft.steps.includes(step)))
  }
}

/** The module that brings a table. A link table belongs with the model that declares the relation. */
function ownerOf(table: Table, modules: readonly MigratedModule[]): string | undefined {
  const { model } = (table.implicit && table.refs[0]?.to) || table
  return modules.find(({ models }) => models?.includes(model))?.name
}

function refuseMissingTargets(tables: readonly Table[], layout: Layout, modules: readonly MigratedModule[]): void {
  for (const { from, to, enforced } of tables.flatMap((table) => table.refs)) {
    if (!enforced || tables.includes(to) || layout.has(to.baseName)) continue
    const owner = ownerOf(to, modules)
    throw new PurlinError(
      'missing_migration',
      `The model "${from.name}" refers to "${to.name}", whose table no migration makes.`,
      {
        fix: `First run: purlin migrate make${owner ? ` --module ${owner}` : ''}`,
      },
    )
  }
}

/** The time for an app, so that branches do not collide, and a count for a module. Either sorts after the last one. */
export function nextNumber(last: string | undefined, now: Date | undefined): string {
  const [digits = ''] = /^\d*/.exec(last ?? '') ?? []
  const following = String(BigInt(digits) + 1n).padStart(digits.length || 4, '0')
  const stamp = now?.toISOString().replace(/\D/g, '').slice(0, 14) ?? ''
  const number = stamp.localeCompare(following) > 0 ? stamp : following
  if (last === undefined || number > last) return number
  throw new PurlinError('invalid_migration', `No new migration would sort after "${last}".`, {
    fix: 'Start its name with a number.',
  })
}

function titleOf(given: string | undefined, steps: readonly Step[]): string {
  const first = steps.find((step) => step.do !== 'dropForeignKey' && step.do !== 'dropIndex') ?? steps[0]
  const described = `${describeStep(first as Step)}${steps.length > 1 ? ' and more' : ''}`
  return (snakeCase(given ?? '') || snakeCase(described)).slice(0, LONGEST_TITLE)
}
