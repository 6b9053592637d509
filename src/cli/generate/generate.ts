import { readFileSync, writeFileSync } from 'node:fs'
import { type App, createApp } from '../../app/app.ts'
import type { AnyModel } from '../../model/model.ts'
import { usageError } from '../command.ts'
import { appFile, lacksMigration } from '../load-app.ts'
import { type Export, exportOf, type ModelPlan, policyExportOf } from './blueprint.ts'
import { firstMigration } from './first-migration.ts'
import { type Exports, existingExports, importFile, resolvePlans } from './known-models.ts'
import { modelSource } from './model-source.ts'
import { NewFiles } from './new-files.ts'
import { pageSources } from './page-sources.ts'
import { register } from './register.ts'
import { scaffoldOf } from './scaffold.ts'
import { testSource } from './test-source.ts'

export interface Generated {
  readonly files: readonly string[]
  /** The URLs of the new lists. */
  readonly paths: readonly string[]
  /** What `app.ts` still lacks, if it could not be edited. */
  readonly unlisted: readonly Export[]
}

/** Loads the new model files into a copy of the app, which checks them, and writes what follows from them. */
async function writeFromModels(
  app: App,
  plans: readonly ModelPlan[],
  exports: Exports,
  pages: boolean,
  files: NewFiles,
): Promise<{ label: string; href: string }[]> {
  const models = Object.values(app.options.models ?? [])
  for (const { name, from } of plans.map(exportOf)) models.push((await importFile(from))[name] as AnyModel)
  const grown = createApp({ ...app.options, models })
  try {
    const { tables } = grown.database.schema
    const scaffolds = tables
      .filter(({ name }) => pages && plans.some((plan) => plan.name === name && plan.sort === 'table'))
      .map((table) => scaffoldOf(table, exports))
    const taken = (await app.routes()).find(({ path }) => scaffolds.some(({ folder }) => path.split('/')[1] === folder))
    if (taken)
      throw usageError(`The app has a route ${taken.path} already.`, 'Choose another name, or leave out --pages.')
    for (const file of scaffolds.flatMap((scaffold) => [...pageSources(scaffold), testSource(scaffold)]))
      files.write(...file)
    files.write(...(await firstMigration(grown, plans)))
    return scaffolds.map(({ many, folder }) => ({ label: many, href: `/${folder}` }))
  } finally {
    await grown.close()
  }
}

/** Writes the models and their migration and, with `pages`, their policies, pages and tests: all of it, or nothing. */
export async function generate(app: App, wanted: readonly ModelPlan[], pages: boolean): Promise<Generated> {
  if (pages && !app.modules.some(({ accounts }) => accounts)) {
    throw usageError(
      'The pages are for signed-in users, and this app has none.',
      "Add auth() from 'purlin/auth' to its modules.",
    )
  }
  const [plans, exports] = resolvePlans(wanted, await existingExports(app), app)
  // The new migration must hold the new tables and nothing else.
  if (await lacksMigration(app))
    throw usageError('The models have changes that no migration has yet.', 'First run: purlin migrate make')

  const files = new NewFiles()
  try {
    for (const plan of plans) files.write(exportOf(plan).from, modelSource(plan, plans, exports, pages))
    const menu = await writeFromModels(app, plans, exports, pages, files)
    const [models, policies] = [plans.map(exportOf), pages ? plans.map(policyExportOf) : []]
    const source = readFileSync(appFile(), 'utf8')
    // Text that is not UTF-8 would not survive being written back.
    const edited = source.includes('\uFFFD') ? undefined : register(source, models, policies, menu)
    if (edited) writeFileSync(appFile(), edited)
    return { files: files.paths, paths: menu.map(({ href }) => href), unlisted: edited ? [] : [...models, ...policies] }
  } catch (error) {
    files.remove()
    throw error
  }
}
