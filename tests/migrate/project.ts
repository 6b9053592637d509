import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createApp, sql } from 'purlin'
import { onTestFinished } from 'vitest'
import { createScratchDatabase } from '../../src/sql/scratch.ts'

/** An app's folder and an empty database, which last for one test while the app's code changes. */
export async function newProject(url = 'sqlite::memory:', shared = {}) {
  const scratch = await createScratchDatabase(url)
  const root = mkdtempSync(join(tmpdir(), 'purlin-migrate-'))
  const apps = []
  const closeApps = () => Promise.all(apps.splice(0).map((app) => app.close()))
  onTestFinished(async () => {
    await closeApps()
    await scratch.drop()
    rmSync(root, { recursive: true })
  })

  const project = {
    root,
    url: scratch.url,
    closeApps,
    /** One more process of the app. */
    open(models = [], options = {}) {
      const app = createApp({ root, database: scratch.url, models, mode: 'test', env: {}, ...shared, ...options })
      apps.push(app)
      return app
    },
    /** The app with other models, its migration made but not applied. */
    async change(models, answers = {}) {
      await closeApps()
      const app = project.open(models)
      await app.migrations.make(answers)
      return app
    },
    async migrateTo(models, answers = {}) {
      const app = await project.change(models, answers)
      await app.migrations.up()
      return app
    },
    path: (name) => join(root, 'migrations', `${name}.ts`),
    /** Writes a migration by hand. */
    write(name, ...steps) {
      mkdirSync(join(root, 'migrations'), { recursive: true })
      const imports = "import { migration, sql, step } from 'purlin/migrate'"
      writeFileSync(project.path(name), `${imports}\nexport default migration([${steps.join(',\n')}])\n`)
    },
  }
  return project
}

/** Runs SQL past the models, and gives each row as a list. */
export async function raw(app, statement) {
  const piece = typeof statement === 'string' ? sql.raw(statement) : statement
  return (await app.database.connections.get().write(piece)).rows
}

/** The states of the app's own migrations. */
export async function states(app) {
  return (await app.migrations.status()).filter(({ module }) => !module).map(({ state }) => state)
}

export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('It should have failed.')),
    (error) => error,
  )
}

const STRUCTURE = {
  sqlite: [
    `select t.name, c.name, c.type, c."notnull", c.dflt_value, c.pk, t.sql like '%autoincrement%'
      from sqlite_schema t, pragma_table_info(t.name) c where t.type = 'table' and t.name not like 'sqlite%'`,
    "select tbl_name, sql from sqlite_schema where type = 'index' and sql is not null",
    `select t.name, k."from", k."table", k."to", k.on_delete from sqlite_schema t, pragma_foreign_key_list(t.name) k`,
  ],
  postgres: [
    `select table_name, column_name, data_type, character_maximum_length, numeric_precision, numeric_scale, is_nullable,
      column_default, collation_name, is_identity from information_schema.columns where table_schema = 'public'`,
    "select tablename, indexdef from pg_indexes where schemaname = 'public'",
    `select cast(cast(conrelid as regclass) as text), conname, pg_get_constraintdef(oid) from pg_constraint
      where connamespace = cast('public' as regnamespace) and contype <> 'n'`,
  ],
  mysql: [
    `select table_name, column_name, column_type, is_nullable, column_default, collation_name, extra
      from information_schema.columns where table_schema = database()`,
    `select table_name, index_name, non_unique, seq_in_index, column_name
      from information_schema.statistics where table_schema = database()`,
    `select table_name, constraint_name, referenced_table_name, delete_rule
      from information_schema.referential_constraints where constraint_schema = database()`,
    'select table_name, check_clause from information_schema.check_constraints where constraint_schema = database()',
  ],
}

/** What the database itself says about its columns, indexes and constraints, one sorted line for each. */
export async function structureOf(app) {
  const lines = []
  for (const query of STRUCTURE[app.database.connections.get().grammar.name]) {
    for (const row of await raw(app, query)) if (!row[0].endsWith('purlin_migrations')) lines.push(row.join(' | '))
  }
  return lines.sort()
}
