import { join } from 'node:path'
import { systemClock } from '../../core/clock.ts'
import { Schema } from '../../model/schema/schema.ts'
import type { Connections } from '../../sql/connections.ts'
import { adoptionSteps } from '../make/adopt.ts'
import { nextNumber } from '../make/make.ts'
import { printMigration } from '../make/print.ts'
import { modelLayout } from '../model-layout.ts'
import { folderSources } from '../sources.ts'
import { buildModels } from './build.ts'
import type { ModelPlan } from './plan.ts'
import { printModels } from './print.ts'

export interface Destination {
  readonly connections: Connections
  readonly connection: string
  /** The folders for the models and for the migration. */
  readonly models: string
  readonly migrations: string
}

/** The texts to write by path: the models, and the migration that adopts those which are managed. */
export async function inspectedFiles(plans: readonly ModelPlan[], to: Destination): Promise<Map<string, string>> {
  // Making the schema also proves that the models will load.
  const schema = new Schema({ models: buildModels(plans), policies: [], hooks: [] }, to.connections)
  const files = new Map([...printModels(plans)].map(([name, source]) => [join(to.models, name), source]))
  const managed = [...modelLayout(schema, to.connection).values()]
  if (managed.length === 0) return files

  const sources = await folderSources(to.migrations)
  const known = sources
    .flatMap(({ connection, steps }) => (connection === to.connection ? steps : []))
    .flatMap((step) => (step.do === 'createTable' ? step.table : step.do === 'renameTable' ? step.to : []))
  const steps = adoptionSteps(managed.filter(({ name }) => !known.includes(name)))
  const name = `${nextNumber(sources.at(-1)?.name, systemClock.now())}_adopt_tables.ts`
  return steps.length > 0 ? files.set(join(to.migrations, name), printMigration(steps, to.connection)) : files
}
