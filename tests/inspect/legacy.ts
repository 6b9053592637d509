import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createApp } from 'purlin'
import { inspectedFiles } from '../../src/migrate/inspect/files.ts'
import { inspectDatabase } from '../../src/migrate/inspect/inspect.ts'
import { createScratchDatabase } from '../../src/sql/scratch.ts'
import { raw } from '../migrate/project.ts'

const WORDS = {
  sqlite: { SERIAL: 'integer primary key autoincrement', STAMP: 'datetime', REAL: 'real' },
  postgres: { SERIAL: 'serial primary key', STAMP: 'timestamp', REAL: 'double precision' },
  mysql: { SERIAL: 'int auto_increment primary key', STAMP: 'datetime(6)', REAL: 'double' },
}

/** Runs a script in which names are in double quotes, and a line that starts with `sqlite:` is for SQLite alone. */
export async function runScript(app, script) {
  const { name } = app.database.connections.get().grammar
  const text = script
    .replace(/^ *((?:sqlite|postgres|mysql|,)+):(.*)/gm, (_, names, line) => (names.includes(name) ? line : ''))
    .replace(/\b(?:SERIAL|STAMP|REAL)\b/g, (word) => WORDS[name][word])
  let rows
  for (const statement of (name === 'mysql' ? text.replaceAll('"', '`') : text).split(/;\s*$/m))
    if (statement.trim()) rows = await raw(app, statement)
  return rows
}

/** A database that some other program made, and the folder of an app for it. */
export async function legacyDatabase(server, script) {
  const scratch = await createScratchDatabase(server)
  const root = mkdtempSync(join(tmpdir(), 'purlin-inspect-'))
  const apps = []
  const closeApps = () => Promise.all(apps.splice(0).map((app) => app.close()))
  let version = 0
  function write(path, text) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
  }

  const legacy = {
    root,
    url: scratch.url,
    /** The source of each model's file, by its name. */
    sources: {},
    open(options = {}) {
      apps.push(createApp({ root, database: scratch.url, mode: 'test', env: {}, ...options }))
      return apps.at(-1)
    },
    run: (statements) => runScript(apps.at(-1) ?? legacy.open(), statements),

    async inspect(options = {}) {
      const { connections } = legacy.open({ database: { url: scratch.url, readOnly: true } }).database
      const { plans, notes } = await inspectDatabase(connections.get(), options)
      const to = { connections, connection: 'main', models: '', migrations: join(root, 'migrations') }
      for (const [path, text] of await inspectedFiles(plans, to)) {
        if (path.startsWith(root)) write(path, text)
        else legacy.sources[path.replace('.ts', '')] = text
      }
      Object.assign(legacy, { plans, notes: notes.map(({ place, text }) => `${place} ${text}`) })
      return legacy.load()
    },

    /** Edits a model's file, as its owner would. */
    edit(file, from, to) {
      const edited = legacy.sources[file].replace(from, to)
      if (edited === legacy.sources[file]) throw new Error(`No ${from} in:\n${edited}`)
      legacy.sources[file] = edited
    },

    /** An app with the models as their files are now. `rows.ticket` queries the model "ticket". */
    async load() {
      await closeApps()
      const folder = join(root, `models${++version}`)
      for (const [name, text] of Object.entries(legacy.sources)) write(join(folder, `${name}.ts`), text)
      const { models } = await import(join(folder, 'index.ts'))
      const app = legacy.open({ models })
      const rows = Object.fromEntries(models.map((model) => [model.name, app.db(model)]))
      return Object.assign(legacy, { app, models, rows })
    },

    async drop() {
      await closeApps()
      await scratch.drop()
      rmSync(root, { recursive: true })
    },
  }
  await legacy.run(script).catch((error) => legacy.drop().then(() => Promise.reject(error)))
  return legacy
}
