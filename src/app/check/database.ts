import { PurlinError } from '../../core/errors.ts'
import { findDrift } from '../../migrate/drift.ts'
import type { MigrationStatus } from '../../migrate/migrator.ts'
import { labelOf } from '../../migrate/sources.ts'
import { membersOf } from '../../sql/cluster.ts'
import { modelsOf } from '../module.ts'
import { findUnknownChoices } from './choices.ts'
import { type Check, type Finding, findingOf } from './finding.ts'

const STATES: Readonly<Record<Exclude<MigrationStatus['state'], 'applied'>, readonly [string, string]>> = {
  pending: ['have not been applied', 'Run: purlin migrate up'],
  partial: ['stopped halfway', 'Remove the cause, and run: purlin migrate up'],
  edited: ['were edited after they had been applied', 'Restore them, or run: purlin migrate up --accept-edits'],
  unknown: ['have been applied, but are not in the code', 'Put their files back, or run: purlin migrate down'],
}

function unreachable(error: unknown): Finding {
  const finding = findingOf(error)
  const isMissing = error instanceof PurlinError && error.code === 'no_database'
  return isMissing ? { ...finding, fix: `${finding.fix} For a new database, run: purlin migrate up` } : finding
}

/** The models against the migrations, which needs no database. */
export const checkMigrations: Check = async ({ migrations, modules }) => {
  const findings: Finding[] = []
  for (const module of [undefined, ...modules.flatMap((one) => (modelsOf(one).length > 0 ? one.name : []))]) {
    try {
      const steps = (await migrations.make({ module, dryRun: true })).flatMap((made) => made.steps)
      if (steps.length === 0) continue
      findings.push({
        code: 'missing_migration',
        problem: `The models${module ? ` of "${module}"` : ''} have changes that no migration has: ${steps.join('; ')}.`,
        fix: `Run: purlin migrate make${module ? ` --module ${module}` : ''}`,
      })
    } catch (error) {
      const finding = findingOf(error)
      const fix = 'Run "purlin migrate make", which asks about it.'
      findings.push(finding.code === 'rename_or_drop' ? { ...finding, code: 'missing_migration', fix } : finding)
    }
  }
  return findings
}

/** The migrations against those that have been applied, and both against the real tables. */
export const checkDatabases: Check = async (app) => {
  const { migrations, database } = app
  const findings: Finding[] = []
  try {
    const status = await migrations.status()
    for (const [state, [fact, fix]] of Object.entries(STATES)) {
      const names = status.filter((migration) => migration.state === state).map(labelOf)
      if (names.length > 0)
        findings.push({
          code: `${state}_migrations`,
          problem: `These migrations ${fact}: ${names.join(', ')}.`,
          fix,
        })
    }
  } catch (error) {
    findings.push(unreachable(error))
  }
  const isCurrent = findings.length === 0 && [...(await checkMigrations(app))].length === 0
  for (const connection of database.connections.withClusters().flatMap(membersOf)) {
    const tables = database.schema.tables.filter((table) => table.connection.name === connection.name)
    try {
      const drift = tables.length > 0 ? await findDrift(connection, tables) : []
      findings.push(...drift.map((difference) => ({ code: 'drift', ...difference })))
      // Otherwise the columns may not be those of the models.
      if (isCurrent && drift.length === 0) findings.push(...(await findUnknownChoices(connection, tables)))
    } catch (error) {
      findings.push(unreachable(error))
    }
  }
  return findings
}
