import { snakeCase } from '../core/names.ts'
import { Migration, type Migrations } from './migration.ts'
import type { MigrationDb } from './run/migration-db.ts'
import type { DataChange, Step } from './steps/types.ts'

type Rename = (name: string) => string

/**
 * A module's migrations for an instance of another name. Whatever began with the name that they were written for
 * begins with the instance's: the model `forumTopic` becomes `salesTopic`, and its table `sales_topic`.
 */
export function forInstance(migrations: Migrations, written: string, instance: string): Migrations {
  if (written === instance) return migrations
  const model: Rename = (name) =>
    name.startsWith(written) && /^[A-Z_]/.test(name.slice(written.length))
      ? instance + name.slice(written.length)
      : name
  // A link table's columns are named after its models, too.
  const [from, to] = [`${snakeCase(written)}_`, `${snakeCase(instance)}_`]
  const sqlName: Rename = (name) => (name.startsWith(from) ? to + name.slice(from.length) : name)
  return withNames(migrations, model, sqlName, linkTablesOf(migrations))
}

/** The same migrations, for tables of other names. */
export function forTables(migrations: Migrations, table: Rename): Migrations {
  return withNames(migrations, (model) => model, table, new Set())
}

function withNames(migrations: Migrations, model: Rename, sqlName: Rename, links: ReadonlySet<string>): Migrations {
  return Object.fromEntries(
    Object.entries(migrations).map(([name, { steps, connection }]) => {
      return [
        name,
        new Migration(
          steps.map((step) => renamed(step, model, sqlName, links)),
          connection,
        ),
      ]
    }),
  )
}

function linkTablesOf(migrations: Migrations): Set<string> {
  const steps = Object.values(migrations).flatMap((migration) => migration.steps)
  const links = new Set<string>()
  for (const step of steps) {
    if (step.do === 'createTable' && step.model.includes('_') && !step.increment) links.add(step.table)
    if (step.do === 'renameTable' && links.has(step.table)) links.add(step.to)
  }
  return links
}

function renamed(step: Step, model: Rename, sqlName: Rename, links: ReadonlySet<string>): Step {
  if (step.do === 'renameModel') return { ...step, from: model(step.from), to: model(step.to) }
  if (step.do === 'data') {
    const within =
      (change: DataChange): DataChange =>
      (db) =>
        change(renamedDb(db, sqlName))
    return { ...step, ...(step.up && { up: within(step.up) }), ...(step.down && { down: within(step.down) }) }
  }
  const column = links.has(step.table) ? sqlName : (name: string) => name
  const renames: Readonly<Record<string, Rename>> = {
    table: sqlName,
    to: step.do === 'renameColumn' ? column : sqlName,
    model,
    name: column,
    columns: column,
    key: column,
  }
  const visit = (value: unknown, key: string): unknown => {
    if (typeof value === 'string') return renames[key]?.(value) ?? value
    if (Array.isArray(value)) return value.map((item) => visit(item, key))
    if (typeof value !== 'object' || value === null || key === 'default' || key === 'fill') return value
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, visit(item, name)]))
  }
  return visit(step, '') as Step
}

function renamedDb(db: MigrationDb, table: Rename): MigrationDb {
  return {
    ...db,
    rows: (name) => db.rows(table(name)),
    insert: (name, values) => db.insert(table(name), values),
    update: (name, row, values) => db.update(table(name), row, values),
    delete: (name, row) => db.delete(table(name), row),
    table: (name) => db.table(table(name)),
  }
}
